import { LockKeyhole, Plus } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { revokeKey, useKeys } from "@/app/_client/keys";
import { useSegmentNames } from "@/app/_client/segments";
import { Badge, Chips } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Expiry } from "@/app/_ui/expiry";
import { FormDialog } from "@/app/_ui/form-dialog";
import { formatDay } from "@/app/_ui/format";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import { useToast } from "@/app/_ui/toast";
import type { CreatedKey, ListedKey } from "@/lib/auth/key";
import { ADMIN_KEY_ID } from "@/lib/auth/actor";
import { plural } from "@/lib/text/plural";
import { NewKeyDialog, SecretDialog } from "./key-dialogs";

export function Keys(): ReactNode {
  return (
    <Loaded query={useKeys()}>
      {(keys) =>
        keys ? (
          <KeyTable keys={keys} />
        ) : (
          <EmptyState icon={LockKeyhole} title="Only an admin manages keys">
            Sign in with a key that has the Admin role.
          </EmptyState>
        )
      }
    </Loaded>
  );
}

function KeyTable({ keys }: { keys: ListedKey[] }): ReactNode {
  const names = useSegmentNames();
  const toast = useToast();
  const newKeyButton = useRef<HTMLButtonElement>(null);
  const [isAdding, setAdding] = useState(false);
  const [created, setCreated] = useState<CreatedKey>();
  const [revoking, setRevoking] = useState<ListedKey>();

  function closeSecret(): void {
    setCreated(undefined);
    // What opened that dialog was in the form, which is gone.
    setTimeout(() => newKeyButton.current?.focus());
  }

  const columns: Array<Column<ListedKey>> = [
    {
      title: "Name",
      className: "font-medium",
      cell: ({ name }) => <span title={name}>{name}</span>,
    },
    {
      title: "Access",
      className: "w-32 sm:w-44",
      cell: ({ role, scopes }) =>
        role ? (
          <Badge tone={role === "Admin" ? "info" : "neutral"}>{role}</Badge>
        ) : (
          <Chips limit={1} names={scopes.map((scope) => scope.replace("adaptive-metrics-", ""))} />
        ),
    },
    {
      title: "Confined to",
      className: "hidden w-40 text-muted lg:table-cell",
      cell: ({ segments }) =>
        segments ? (
          <Chips limit={2} names={segments.map((id) => names.get(id) ?? "(deleted)")} />
        ) : (
          "–"
        ),
    },
    {
      title: "Created",
      className: "hidden w-28 text-muted lg:table-cell",
      cell: (key) => formatDay(key.created_at),
    },
    {
      title: "Expires",
      className: "hidden w-28 text-muted sm:table-cell",
      cell: (key) => <Expiry at={key.expires_at} />,
    },
    {
      title: "Revoke",
      isTitleHidden: true,
      className: "w-22 text-right",
      cell: (key) =>
        key.id !== ADMIN_KEY_ID && (
          <Button
            variant="ghost"
            size="small"
            aria-label={`Revoke ${key.name}`}
            onClick={() => setRevoking(key)}
          >
            Revoke
          </Button>
        ),
    },
  ];

  return (
    <>
      <Table
        label="Keys"
        columns={columns}
        rows={keys}
        keyOf={({ id }) => id}
        heightClass="max-h-96"
      />
      <footer className="flex items-center justify-between gap-3 border-t px-4 py-2.5 text-xs text-muted">
        {plural(keys.length, "key")}. Only their hashes are stored.
        <Button
          ref={newKeyButton}
          icon={Plus}
          className="text-sm text-ink"
          onClick={() => setAdding(true)}
        >
          New key
        </Button>
      </footer>
      {isAdding && <NewKeyDialog onCreated={setCreated} onClose={() => setAdding(false)} />}
      {created && !isAdding && <SecretDialog created={created} onClose={closeSecret} />}
      {revoking && (
        <FormDialog
          title={`Revoke ${revoking.name}?`}
          description="Both ports refuse it at once, and its browsers are signed out."
          action="Revoke"
          isDanger
          onSubmit={() =>
            revokeKey(revoking.id).then(() => toast({ text: `Revoked ${revoking.name}.` }))
          }
          onClose={() => setRevoking(undefined)}
        >
          <p>A sender that still uses it loses its samples. This cannot be undone.</p>
        </FormDialog>
      )}
    </>
  );
}
