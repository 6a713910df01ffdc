"""Drives the kernel with Jupyter's own client, and prints what came back as JSON. Usage: protocol-client.py SCENARIO"""

import json
import sys

from jupyter_client.manager import start_new_kernel

TIMEOUT_S = 120
manager, client = start_new_kernel(kernel_name="wsp-lab", startup_timeout=TIMEOUT_S)


def receive(get, request_id):
    while True:
        message = get(timeout=TIMEOUT_S)
        if message["parent_header"].get("msg_id") == request_id:
            return message


def outcome(request_id):
    """The reply to a request, and what was published for it until the kernel was idle."""
    published = []
    while (message := receive(client.get_iopub_msg, request_id))["content"] != {"execution_state": "idle"}:
        if message["msg_type"] != "status":
            published.append({"type": message["msg_type"], **message["content"]})
    reply = receive(client.get_shell_msg, request_id)
    return {"type": reply["msg_type"], **reply["content"], "published": published}


def run(code, **options):
    return outcome(client.execute(code, **options))


def start(code):
    """Runs a cell until it first prints."""
    request_id = client.execute(code)
    while (message := receive(client.get_iopub_msg, request_id))["msg_type"] != "stream":
        assert message["msg_type"] != "error", message["content"]
    return request_id


def requests():
    seen = {"first": run("const one = 1;")}
    seen["silent"] = run('console.log("unseen"); const two = 2;', silent=True)
    seen["unstored"] = run("console.log(`${one + two}`)", store_history=False)
    seen["thrown"] = run('\nthrow new RangeError("too far");')
    seen["mistyped"] = run("const text: string = 1;")
    seen["late"] = run('void Promise.reject(new TypeError("stray"));')
    for name, stop_on_error in [("stopping", True), ("tolerant", False)]:
        codes = ["await new Promise((_, fail) => setTimeout(fail, 500, 0))", "one"]
        ids = [client.execute(code, stop_on_error=stop_on_error) for code in codes]
        seen[name] = [outcome(request_id)["status"] for request_id in ids]
    seen["history"] = outcome(client.history(hist_access_type="tail", n=1))
    seen["comms"] = outcome(client.comm_info())
    seen["info"] = outcome(client.kernel_info())
    seen["completion"] = outcome(client.complete('"𝜃𝜃".toUpperC'))
    opening = client.session.msg("comm_open", {"comm_id": "7", "target_name": "jupyter.widget", "data": {}})
    client.shell_channel.send(opening)
    seen["comm"] = [receive(client.get_iopub_msg, opening["msg_id"])["msg_type"] for _ in range(3)]
    start('console.log("looping"); while (true);')
    seen["shutdown"] = receive(client.get_control_msg, client.shutdown(restart=True))["content"]
    seen["exitCode"] = manager.provisioner.process.wait(TIMEOUT_S)
    return seen


def interrupts():
    """Reads a set-up, cells to interrupt, and a cell to run after each."""
    given = json.load(sys.stdin)
    seen = {"before": run(given["setUp"])}
    for name, code in given["cells"].items():
        request_id = start(code)
        manager.interrupt_kernel()
        stopped = outcome(request_id)
        stopped["published"] = [each for each in stopped["published"] if each["type"] != "stream"]
        seen[name] = {"stopped": stopped, "after": run(given["after"])}
    return seen


try:
    print(json.dumps({"requests": requests, "interrupts": interrupts}[sys.argv[1]]()))
finally:
    manager.shutdown_kernel(now=True)
