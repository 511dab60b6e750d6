#!/bin/sh
# Grades a netlist's patterns on a server, lists what they miss, and tops them up with random ones.
# Needs curl and jq.   Usage: grade.sh NETLIST PATTERNS [URL]
set -eu
url=${3:-http://127.0.0.1:8080}

api() {
  path=$1
  shift
  answer=$(curl -sS --fail-with-body -H "Authorization: Bearer ${FAULTLINE_TOKEN:-}" "$@" "$url/v1/$path") ||
    { printf '%s\n' "$answer" >&2; return 1; }
  printf '%s\n' "$answer"
}

# Submits the job in $1, waits for it, and prints it if it succeeds.
run() {
  job=$(api 'jobs?wait=3600' -d "$1") || return 1
  printf '%s' "$job" | jq 'if .state == "succeeded" then . else error(.error.detail // .state) end'
}

field() { printf '%s' "$1" | jq -r "$2"; }

netlist=$(api netlists --data-binary "@$1")
patterns=$(api patterns --data-binary "@$2")
on="\"netlist\": \"$(field "$netlist" .id)\""

first=$(run "{$on, \"patterns\": \"$(field "$patterns" .id)\"}")
echo "coverage: $(field "$first" .result.faults.coverage)"
api "jobs/$(field "$first" .id)/faults?status=undetected&format=csv"

second=$(run "{$on, \"patterns\": {\"random\": {\"count\": 1000}}, \"after\": \"$(field "$first" .id)\"}")
echo "with 1000 random patterns more: $(field "$second" .result.faults.coverage)"
