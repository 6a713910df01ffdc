import { Command } from "commander";
import { installKernel, removeKernel } from "../notebook/kernelspec";

export function kernelCommand(): Command {
  const command = new Command("kernel").description(
    "manage the kernel for Jupyter, VS Code and other clients",
  );
  command
    .command("install")
    .description("register the kernel for this user; a tslab kernel of your own is left alone")
    .action(() => console.log(installKernel().join("\n")));
  command
    .command("remove")
    .description("remove what install added")
    .action(() => console.log(removeKernel().join("\n")));
  return command;
}
