import { window } from "vscode";
import { withoutLinks } from "./text.ts";

const SHOW = {
  information: window.showInformationMessage,
  warning: window.showWarningMessage,
  error: window.showErrorMessage,
};

/** Shows a message with a button for each action. It does not wait, as nobody need answer. */
export function notify(
  level: keyof typeof SHOW,
  message: string,
  actions: Record<string, () => unknown> = {},
): void {
  void SHOW[level](withoutLinks(message), ...Object.keys(actions)).then(
    (choice) => choice && actions[choice]?.(),
  );
}
