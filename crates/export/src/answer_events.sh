      signal() {
        execution=$(request "event-subscription?eventSubscriptionId=$(field .id)&maxResults=1")
        post signal "$(printf %s "$execution" | jq '.[0] | {name: .eventName, executionId}')"
      }
      answer 'event-subscription?eventType=signal&' signal
      # A trial must not last for days, so these timers fire at once.
      jq -r '.timers[]?' "$folder/trial/answers.json" | while IFS= read -r element; do
        jobs=$(request "job?timers=true&processInstanceId=$instance&firstResult=0&maxResults=20" \
          --get --data-urlencode "activityId=$element")
        for job in $(printf %s "$jobs" | jq -r '.[].id'); do
          printf '%s: %s is over\n' "$(basename "$(cd "$folder" && pwd)")" "$element"
          # The engine may have fired it meanwhile.
          post "job/$job/execute" '{}' || true
        done
      done
