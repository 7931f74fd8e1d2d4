import { useState, type ReactNode } from "react";
import { createKey } from "@/app/_client/keys";
import { useSegmentNames } from "@/app/_client/segments";
import { useStatus } from "@/app/_client/status";
import { Button } from "@/app/_ui/button";
import { Checkbox } from "@/app/_ui/checkbox";
import { Dialog } from "@/app/_ui/dialog";
import { FieldGroup, TextField } from "@/app/_ui/field";
import { Switch } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { Snippet } from "@/app/_ui/snippet";
import type { CreatedKey } from "@/lib/auth/key";
import { SCOPES, type Role, type Scope } from "@/lib/auth/scopes";

type Access = Role | "Custom";

const ACCESS: Record<Access, string> = {
  Viewer: "Queries and reads. For Grafana.",
  Sender: "Only writes samples. For Prometheus and agents.",
  Editor: "Reads, and changes rules. For people and CI.",
  MetricsPublisher: "Writes samples and rules, and reads nothing.",
  Admin: "Everything, keys and the log pipeline included.",
  Custom: "The scopes that you tick.",
};
const CONFINABLE: Access[] = ["Editor", "MetricsPublisher", "Custom"];

const LIFETIMES = [
  { value: "never", label: "Never" },
  { value: "7d", label: "7 days" },
  { value: "30d", label: "30 days" },
  { value: "90d", label: "90 days" },
  { value: "1y", label: "1 year" },
];

interface NewKeyDialogProps {
  onCreated(key: CreatedKey): void;
  onClose(): void;
}

export function NewKeyDialog({ onCreated, onClose }: NewKeyDialogProps): ReactNode {
  const segmentNames = useSegmentNames();
  const [name, setName] = useState("");
  const [access, setAccess] = useState<Access>("Viewer");
  const [scopes, setScopes] = useState<Scope[]>([]);
  const [segments, setSegments] = useState<string[]>([]);
  const [lifetime, setLifetime] = useState("never");
  const isConfinable = CONFINABLE.includes(access) && segmentNames.size > 1;

  async function create(): Promise<void> {
    onCreated(
      await createKey({
        name,
        ...(access === "Custom" ? { scopes } : { role: access }),
        ...(isConfinable && segments.length > 0 && { segments }),
        ...(lifetime !== "never" && { expires_in: lifetime }),
      }),
    );
  }

  return (
    <FormDialog
      placement="wide"
      title="New key"
      description="Give it no more access than its job needs."
      action="Create key"
      isDisabled={access === "Custom" && scopes.length === 0}
      onSubmit={create}
      onClose={onClose}
    >
      <TextField label="Name" placeholder="grafana" required value={name} onChange={setName} />
      <FieldGroup label="Access">
        <div className="w-full divide-y overflow-clip rounded-lg border">
          {Object.entries(ACCESS).map(([value, help]) => (
            <label
              key={value}
              className="flex cursor-pointer flex-wrap items-center gap-x-2.5 px-3 py-2 hover:bg-canvas has-checked:bg-canvas"
            >
              <input
                type="radio"
                name="access"
                checked={access === value}
                onChange={() => setAccess(value as Access)}
                className="size-3.5 accent-accent"
              />
              <span className="w-32 font-medium">{value}</span>
              <span className="text-xs text-muted">{help}</span>
            </label>
          ))}
        </div>
      </FieldGroup>
      {access === "Custom" && (
        <FieldGroup label="Scopes">
          <div className="grid w-full gap-x-4 font-mono text-xs sm:grid-cols-2">
            <Ticks
              choices={SCOPES.map((scope) => [scope, scope.replace("adaptive-metrics-", "")])}
              ticked={scopes}
              onChange={setScopes}
            />
          </div>
        </FieldGroup>
      )}
      {isConfinable && (
        <FieldGroup label="Confine to segments">
          <Ticks choices={[...segmentNames]} ticked={segments} onChange={setSegments} />
          <p className="w-full text-xs text-muted">
            {segments.length > 0
              ? "It changes only these, reads all, and sends no samples."
              : "With none ticked, it changes all."}
          </p>
        </FieldGroup>
      )}
      <FieldGroup label="Expires">
        <Switch label="Expires after" options={LIFETIMES} value={lifetime} onChange={setLifetime} />
      </FieldGroup>
    </FormDialog>
  );
}

interface TicksProps<Value> {
  choices: Array<[value: Value, label: string]>;
  ticked: Value[];
  onChange(ticked: Value[]): void;
}

function Ticks<Value extends string>({ choices, ticked, onChange }: TicksProps<Value>): ReactNode {
  return choices.map(([value, label]) => (
    <Checkbox
      key={value}
      isChecked={ticked.includes(value)}
      onChange={(isChecked) =>
        onChange(isChecked ? [...ticked, value] : ticked.filter((each) => each !== value))
      }
    >
      <span className="truncate">{label}</span>
    </Checkbox>
  ));
}

export function SecretDialog({
  created,
  onClose,
}: {
  created: CreatedKey;
  onClose(): void;
}): ReactNode {
  const tenant = useStatus().data?.tenant;
  return (
    <Dialog
      title={`Copy the key for ${created.name}`}
      description="It is shown only now."
      footer={
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      }
      onClose={onClose}
    >
      <Snippet text={created.key} />
      {tenant && (
        <p className="text-muted">
          Send it as the password of basic authentication, with the user{" "}
          <code className="text-ink">{tenant}</code>.
        </p>
      )}
    </Dialog>
  );
}
