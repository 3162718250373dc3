"""A client of the server, which checks every response against the schema."""

import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import psutil

from jordan_fast._cli import server

COMMAND = [sys.executable, "-m", "jordan_fast"]
SCHEMA = json.loads((Path(server.__file__).parent / "schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


class Client:
    def __init__(self, *flags, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE} | options
        self.process = subprocess.Popen([*COMMAND, "--serve", *flags], **pipes)

    def send(self, line):
        self.process.stdin.write((line if isinstance(line, bytes) else line.encode()) + b"\n")
        self.process.stdin.flush()

    def receive(self):
        VALIDATOR.validate(response := json.loads(self.process.stdout.readline()))
        return response

    def exchange(self, line):
        self.send(line)
        return self.receive()

    def call(self, method, **params):
        return self.exchange(json.dumps(request(method, **params)))

    def child(self):
        self.call("jordan_structure", A=[[1]])
        return psutil.Process(self.process.pid).children(recursive=True)[-1]

    def close(self):
        assert self.process.communicate() == (b"", None)
        assert self.process.returncode == 0


def request(method, **params):
    return {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}


def fault(response):
    return response["error"]["code"], response["error"]["data"]["type"]
