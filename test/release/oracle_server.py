"""Serves oracle.py on loopback, to tests under Wine. Prints the port and the password."""

import secrets
import socketserver
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "support"))
import oracle

PASSWORD = secrets.token_hex(16)


class Session(socketserver.BaseRequestHandler):
    def handle(self) -> None:
        requests = self.request.makefile("r", encoding="utf-8")
        if secrets.compare_digest(requests.readline().strip(), PASSWORD):
            oracle.serve(requests, self.request.makefile("w", encoding="utf-8"))


with socketserver.ForkingTCPServer(("127.0.0.1", 0), Session) as server:
    print(server.server_address[1], PASSWORD, flush=True)
    server.serve_forever()
