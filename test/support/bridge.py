"""Drives the kernel with Jupyter's own client: commands come on stdin and messages go to stdout, as lines of JSON."""

import asyncio
import json
import sys

import zmq
from jupyter_client import AsyncKernelManager
from jupyter_client.session import Session


def tell(**fields):
    print(json.dumps(fields, default=str), flush=True)


async def relay(name, channel):
    while True:
        message = await channel.get_msg()
        tell(
            channel=name,
            type=message["msg_type"],
            parent=message["parent_header"].get("msg_id"),
            content=message["content"],
            buffers=[list(bytes(buffer)) for buffer in message["buffers"]],
        )


async def main():
    manager = AsyncKernelManager(kernel_name="thalweg")
    await manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    client.start_channels()
    await client.wait_for_ready(timeout=120)
    channels = {name: getattr(client, f"{name}_channel") for name in ("shell", "iopub", "stdin", "control")}
    relays = [asyncio.create_task(relay(name, channel)) for name, channel in channels.items()]
    tell(type="ready", content={"pid": manager.provisioner.pid})

    while line := await asyncio.to_thread(sys.stdin.readline):
        command = json.loads(line)
        action = command.get("action")
        if action == "interrupt":
            await manager.interrupt_kernel()
        elif action == "heartbeat":
            tell(type="heartbeat", content={"beating": client.hb_channel.is_beating()})
        elif action == "wait":
            tell(type="exit", content={"status": await manager.provisioner.wait()})
        elif action == "frames":
            channels["shell"].socket.send_multipart([frame.encode() for frame in command["frames"]])
        else:
            session = Session(key=command["key"].encode()) if "key" in command else client.session
            message = client.session.msg(command["type"], command["content"], metadata=command.get("metadata"))
            message["header"]["msg_id"] = command["id"]
            buffers = [bytes(buffer) for buffer in command.get("buffers", [])]
            socket = channels[command["channel"]].socket
            session.send(socket, message, buffers=buffers)
            # Session.send goes round asyncio, and may swallow the one signal that a reply has come. This looks again.
            socket.get(zmq.EVENTS)

    for task in relays:
        task.cancel()
    client.stop_channels()
    await manager.shutdown_kernel(now=True)


asyncio.run(main())
