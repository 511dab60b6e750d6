"""Grades patterns on a server, and finds those that alone detect some fault.

Needs only the standard library.   Usage: essential_patterns.py NETLIST PATTERNS [URL]
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

netlist_path, patterns_path, *rest = sys.argv[1:]
url = rest[0] if rest else "http://127.0.0.1:8080"


def call(path, body=None):
    headers = {"Authorization": "Bearer " + os.environ.get("FAULTLINE_TOKEN", "")}
    try:
        return urlopen(Request(f"{url}/v1/{path}", body, headers))
    except HTTPError as error:
        problem = json.load(error)
        sys.exit(f"{problem['code']}: {problem['detail']}")


request = {
    "netlist": json.load(call("netlists", Path(netlist_path).read_bytes()))["id"],
    "patterns": json.load(call("patterns", Path(patterns_path).read_bytes()))["id"],
    "faultList": "collapsed",
    "detail": "table",
}
job = json.load(call("jobs", json.dumps(request).encode()))
while job["state"] in ("queued", "running"):
    job = json.load(call(f"jobs/{job['id']}?wait=30"))
if job["state"] != "succeeded":
    sys.exit(job.get("error", {}).get("detail", job["state"]))
print(f"coverage: {job['result']['faults']['coverage']}")

# The table streams, a row a line, so its size does not matter.
sole = Counter()
for line in call(f"jobs/{job['id']}/table?format=ndjson"):
    bits = json.loads(line)["patterns"]
    if bits.count("1") == 1:
        sole[bits.index("1")] += 1
for pattern, faults in sorted(sole.items()):
    print(f"pattern {pattern} alone detects {faults}")
