"""A throwaway Superset on loopback, with one export imported into it."""

import os
import secrets
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

USER = "admin"
_STARTING_SECONDS = 180
_CONFIG = """
SECRET_KEY = {secret!r}
# Templates are on, to show that no text of the data is taken for one.
FEATURE_FLAGS = {{"ENABLE_TEMPLATE_PROCESSING": True}}
"""


@dataclass(frozen=True)
class Server:
    url: str
    password: str


@contextmanager
def serving(environment: Path, home: Path, bundle: Path) -> Iterator[Server]:
    """`environment` has Superset installed. Its database and log go into the new folder `home`."""
    home.mkdir(mode=0o700)
    config, log = home / "superset_config.py", home / "superset.log"
    config.write_text(_CONFIG.format(secret=secrets.token_hex(32)), encoding="utf-8")
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables |= {"SUPERSET_HOME": str(home), "SUPERSET_CONFIG_PATH": str(config)}
    superset = environment / "bin" / "superset"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Server(f"http://127.0.0.1:{port}", secrets.token_hex(8))
    account = ["--username", USER, "--password", server.password, "--firstname", USER, "--lastname", USER]

    with log.open("w") as output:
        for words in (
            ["db", "upgrade"],
            ["fab", "create-admin", *account, "--email", f"{USER}@localhost"],
            ["init"],
            ["import-dashboards", "--path", str(bundle), "--username", USER],
            ["import-datasources", "--path", str(bundle), "--username", USER],  # as after a later export
        ):
            print("superset", words[0], flush=True)
            if subprocess.run([superset, *words], env=variables, cwd=home, stdout=output, stderr=output).returncode:
                raise SystemExit(f"`superset {words[0]}` failed. See {log}.")
        command = [str(superset), "run", "--host", "127.0.0.1", "--port", str(port), "--with-threads"]
        with subprocess.Popen(command, env=variables, cwd=home, stdout=output, stderr=output) as process:
            try:
                _wait_for(server, process, log)
                yield server
            finally:
                process.terminate()


def _wait_for(server: Server, process: subprocess.Popen[bytes], log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _STARTING_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), direct.open(f"{server.url}/health", timeout=5):
            return
        time.sleep(0.5)
    raise SystemExit(f"Superset did not start. See {log}.")
