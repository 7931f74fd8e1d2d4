import { useId, useState, type FormEvent, type ReactNode } from "react";
import { useGovernedMetrics } from "@/app/_client/inventory";
import { Button } from "@/app/_ui/button";
import { Checkbox } from "@/app/_ui/checkbox";
import { Dialog } from "@/app/_ui/dialog";
import { FieldGroup, TextField } from "@/app/_ui/field";
import { Switch } from "@/app/_ui/fields";
import { Notice } from "@/app/_ui/states";
import { checkRules } from "@/lib/rules/parse-rules";
import { AGGREGATIONS, matchesMetric, type Rule } from "@/lib/rules/rule";
import { useProposeSwaps } from "../_impact/proposals";
import { toFields, toggled, toRule, type FormFields } from "./form-fields";
import { LabelPicker } from "./label-picker";

const MAX_SUGGESTIONS = 50;
const MATCH_TYPES = [
  { value: "exact", label: "Exact" },
  { value: "prefix", label: "Prefix" },
  { value: "suffix", label: "Suffix" },
] as const;
const MODES = [
  { value: "drop_labels", label: "Drop labels" },
  { value: "keep_labels", label: "Keep only labels" },
  { value: "drop", label: "Drop the metric" },
] as const;

interface RuleFormProps {
  segmentId: string;
  rules: Rule[];
  /** Undefined for a new rule. */
  rule: Rule | undefined;
  onClose(): void;
}

export function RuleForm({ segmentId, rules, rule, onClose }: RuleFormProps): ReactNode {
  const formId = useId();
  const propose = useProposeSwaps();
  const metrics = useGovernedMetrics(segmentId);
  // The rule as it was read, so that a change by somebody else is refused and not overwritten.
  const [from] = useState(rule);
  const [fields, setFields] = useState(() => toFields(rule));
  const [wasSubmitted, setSubmitted] = useState(false);
  const set = (change: Partial<FormFields>): void => setFields({ ...fields, ...change });

  const to = toRule(fields, from);
  const { metric } = to;
  const isTaken = !from && rules.some((each) => each.metric === metric);
  const problems = isTaken
    ? [`This segment has a rule for ${metric}; change that one.`]
    : checkRules([to]).problems.map((problem) => problem.replace(/^rule 1( \(.*?\))?: /, ""));

  function save(event: FormEvent): void {
    event.preventDefault();
    setSubmitted(true);
    if (problems.length > 0) return;
    propose([{ segmentId, metric, from, to }], {
      title: `Save the rule for ${metric}?`,
      action: "Save",
      doneText: `Saved the rule for ${metric}.`,
      onSaved: onClose,
    });
  }

  function remove(): void {
    propose([{ segmentId, metric, from, to: undefined }], {
      title: `Remove the rule for ${metric}?`,
      action: "Remove",
      doneText: `Removed the rule for ${metric}.`,
      onSaved: onClose,
    });
  }

  const footer = (
    <>
      {from && (
        <Button className="mr-auto text-danger" onClick={remove}>
          Remove
        </Button>
      )}
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={formId} variant="primary">
        Review
      </Button>
    </>
  );
  return (
    <Dialog
      placement="side"
      title={from ? "Change a rule" : "New rule"}
      description="You see what it saves and what it breaks before it is saved."
      footer={footer}
      onClose={onClose}
    >
      {wasSubmitted && problems.length > 0 && <Notice tone="danger">{problems.join("\n")}</Notice>}
      <form id={formId} className="flex flex-col gap-5" onSubmit={save}>
        <div className="flex flex-wrap items-end gap-3">
          <TextField
            label="Metric"
            className="min-w-48 font-mono text-xs"
            readOnly={from !== undefined}
            suggestions={metrics
              .filter(({ name }) => name.includes(metric))
              .slice(0, MAX_SUGGESTIONS)
              .map(({ name }) => name)}
            value={fields.metric}
            onChange={(name) => set({ metric: name })}
          />
          <Switch
            label="Match"
            options={MATCH_TYPES}
            value={fields.matchType}
            onChange={(matchType) => set({ matchType })}
          />
        </div>
        <FieldGroup label="What to leave out">
          <Switch
            label="Mode"
            options={MODES}
            value={fields.mode}
            onChange={(mode) => set({ mode })}
          />
        </FieldGroup>
        {fields.mode !== "drop" && (
          <>
            <FieldGroup label={fields.mode === "drop_labels" ? "Labels to drop" : "Labels to keep"}>
              <LabelPicker
                metrics={metrics.filter(({ name }) => metric && matchesMetric(to, name))}
                chosen={fields.labels}
                onChange={(labels) => set({ labels })}
              />
            </FieldGroup>
            <AggregationFields fields={fields} set={set} />
          </>
        )}
      </form>
    </Dialog>
  );
}

interface AggregationFieldsProps {
  fields: FormFields;
  set(change: Partial<FormFields>): void;
}

function AggregationFields({ fields, set }: AggregationFieldsProps): ReactNode {
  return (
    <>
      <FieldGroup label="Aggregations">
        {AGGREGATIONS.map((type) => (
          <Checkbox
            key={type}
            isChecked={fields.aggregations.includes(type)}
            onChange={(isIn) => set({ aggregations: toggled(fields.aggregations, type, isIn) })}
          >
            <code className="text-xs">{type}</code>
          </Checkbox>
        ))}
        <p className="w-full text-xs text-muted">A counter needs sum:counter.</p>
      </FieldGroup>
      <div className="flex gap-3">
        <TextField
          label="Interval"
          placeholder="60s"
          hint="Between aggregated points"
          value={fields.interval}
          onChange={(interval) => set({ interval })}
        />
        <TextField
          label="Delay"
          placeholder="60s"
          hint="To wait for late samples"
          value={fields.delay}
          onChange={(delay) => set({ delay })}
        />
      </div>
      <Checkbox isChecked={fields.ingest} onChange={(ingest) => set({ ingest })}>
        Store the raw series too
      </Checkbox>
    </>
  );
}
