#!/bin/sh
# For trials only. Stands in for people and workers: completes the tasks of one case with the values
# in trial/answers.json, until the case has ended for the parties in these folders.
#
#   sh answer.sh ENGINE CASE FOLDER...
#
# If the engine wants a login, put it into ~/.netrc.
set -eu
if [ $# -lt 3 ] || [ -z "$2" ]; then
  echo "usage: sh answer.sh ENGINE CASE FOLDER..." >&2
  exit 2
fi
engine=${1%/} case=$2
shift 2

request() {
  path=$1
  shift
  curl --silent --show-error --fail-with-body --netrc-optional \
    --header 'Content-Type: application/json' "$engine/$path" "$@"
}

post() {
  reply=$(request "$1" --data-binary "$2") || { printf '%s\n' "$reply" >&2 && return 1; }
}

# Prints a line of JSON for each open thing of one kind that has an answer.
open() {
  list=$(request "$1processInstanceId=$instance&firstResult=0&maxResults=20")
  printf %s "$list" | jq -c --slurpfile answers "$folder/trial/answers.json" '
    .[] | (.taskDefinitionKey // .activityId) as $element
    | ($answers[0].tasks[$element] // (if .taskDefinitionKey then {} else empty end)) as $variables
    | {id, $element, $variables, eventName}'
}

field() { printf %s "$task" | jq -r "$1"; }

answer() {
  tasks=$(open "$1")
  printf '%s\n' "$tasks" | while IFS= read -r task; do
    [ -n "$task" ] || continue
    printf '%s: %s\n' "$(basename "$(cd "$folder" && pwd)")" "$(field '"\(.element) \(.variables | map_values(.value))"')"
    "$2"
  done
}

user_task() { post "task/$(field .id)/complete" "$(field '{variables}')"; }

external_task() {
  post "external-task/$(field .id)/lock" '{"workerId": "trial", "lockDuration": 60000}'
  post "external-task/$(field .id)/complete" "$(field '{workerId: "trial", variables}')"
}

message() {
  post message "$(field "{messageName: .eventName, processInstanceId: \"$instance\", processVariables: .variables}")"
}

idle=0
while :; do
  finished=yes report=''
  for folder; do
    # A party learns of a case only when the case first concerns it.
    if ! status=$(unbraid connect --config "$folder/connector.toml" status "$case" --format json 2>&1); then
      case $status in
        *"knows no case"*) status='{"local": "notStarted"}' ;;
        *) printf '%s\n' "$status" >&2 && exit 1 ;;
      esac
    fi
    report="$report$status"
    instance=$(printf %s "$status" | jq -r 'select(.local == "running") | .instance')
    if [ -n "$instance" ]; then
      answer 'task?' user_task
      answer 'external-task?' external_task
      answer 'event-subscription?eventType=message&' message
    fi
    # Only the other parties can tell that a case has gone by without an optional one.
    printf %s "$status" | jq -e --argjson folders $# --slurpfile answers "$folder/trial/answers.json" '
      (.local == "ended" or (.local == "notStarted" and $answers[0].optional and $folders > 1))
      and (.chain // "ended") == "ended"' >/dev/null || finished=no
  done
  if [ $finished = yes ]; then
    echo 'The case has finished.'
    exit 0
  fi
  waits=$(printf %s "$report" | jq -r '.waits[]? | "\(.who) waits for \(.waitsFor): \(.name). \(.problem // "")"')
  if printf %s "$report" | jq -se 'any(.[].waits[]?; .incident)' >/dev/null; then
    printf 'The case has an incident.\n%s\n' "$waits" >&2
    exit 1
  fi
  [ "$waits" = "${before:-}" ] && idle=$((idle + 1)) || idle=0
  [ $idle != 15 ] || printf '%s\n' "${waits:-Waiting for the case to arrive.}"
  before=$waits
  sleep 1
done
