"""Try an installed editor without a browser: ``python try_editor.py COLDBRIDGE FILE.toml``.

It must serve its page with all that the page loads, solve the file as the command does, and end on Ctrl-C.
"""

import http.client
import json
import math
import re
import signal
import subprocess
import sys
import time
from urllib.parse import urljoin, urlsplit

PATIENCE = 120
"""In seconds. It only ends a run that would hang."""
LINKS = re.compile(r'(?:(?:src|href)="(?=[\w./-]+")|(?:from|import) "(?=\.))([^"]+)"')


def fetch(address: str) -> str:
    """What the editor answers."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=PATIENCE)
    connection.request("GET", f"{parts.path}?{parts.query}")
    response = connection.getresponse()
    assert response.status == 200, f"{parts.path}: {response.status}"
    return response.read().decode()


def page_files(address: str) -> list[str]:
    """The page, and all that it and its scripts load."""
    found = [address]
    for each in found:
        found += {urljoin(each, link) for link in LINKS.findall(fetch(each))} - set(found)
    return found


def outcome(address: str) -> dict:
    """Of the editor's first solve."""
    serial, end = 0, time.monotonic() + PATIENCE
    while time.monotonic() < end:
        reply = json.loads(fetch(f"{address}state?after={serial}"))
        if "outcome" in reply["parts"]:
            return reply["parts"]["outcome"]
        serial = reply["serial"]
    sys.exit("The editor solved nothing.")


def main(command: str, file: str) -> None:
    """Fail unless all of it works."""
    expected = json.loads(subprocess.check_output([command, "solve", file, "--json"]))["psi"]["external"]["value"]
    with subprocess.Popen([command, "edit", file, "--no-browser"], stdout=subprocess.PIPE, text=True) as editor:
        try:
            address = editor.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), address
            files, solved = page_files(address), outcome(address)
            assert f"{address}view/camera.js" in files, "The scripts' imports were not followed."
            assert solved.get("result"), solved
            psi = float(solved["result"]["bridge"]["external"][0])  # as the page shows it
            assert math.isclose(psi, expected, abs_tol=6e-4), (psi, expected)
            editor.send_signal(signal.SIGINT)
            assert editor.wait(PATIENCE) in (0, 130)
        finally:
            editor.kill()
    print(f"The editor served {len(files)} files and found psi = {psi:.3f}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
