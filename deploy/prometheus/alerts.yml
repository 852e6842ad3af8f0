# docs/monitoring.md says what to do about each. They expect the job name "groundstop".
groups:
  - name: groundstop-stream
    rules:
      - alert: GroundstopProcessDown
        expr: up{job="groundstop"} == 0
        for: 2m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.instance }} does not answer.' }

      - alert: GroundstopTopologyNotRunning
        expr: absent(groundstop_task_running{topology="enrich"}) or absent(groundstop_task_running{topology="score"})
        for: 5m
        labels: { severity: critical }
        annotations: { summary: 'No process runs {{ $labels.topology }}.' }

      - alert: GroundstopStalled
        expr: >-
          sum by (topology) (groundstop_consumer_lag_offsets) > 1000
          unless sum by (topology) (rate(groundstop_read_records_total[5m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.topology }} has records waiting and reads none.' }

      - alert: GroundstopFallingBehind
        expr: max by (topology) (groundstop_event_time_lag_seconds) > 3600
        for: 15m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.topology }} is over an hour of event time behind the log.' }

      # The second half catches a series that starts above zero, which `increase` cannot see.
      - alert: GroundstopDeadLetters
        expr: >-
          sum by (topic) (
            increase(groundstop_dead_records_total[15m]) > 0
            or (groundstop_dead_records_total > 0 unless groundstop_dead_records_total offset 15m)
          )
        labels: { severity: warning }
        annotations: { summary: 'Records of {{ $labels.topic }} could not be decoded.' }

      - alert: GroundstopLateRecords
        expr: >-
          sum by (topic) (rate(groundstop_late_records_total[15m]))
          / sum by (topic) (rate(groundstop_read_records_total[15m])) > 0.05
        for: 15m
        labels: { severity: warning }
        annotations: { summary: 'Over 5% of {{ $labels.topic }} comes late.' }

      # Against the day before, since a feed may well cover only some airports.
      - alert: GroundstopWeatherMissing
        expr: >-
          sum by (end) (rate(groundstop_weather_lookups_total{result="hit"}[15m]))
          / sum by (end) (rate(groundstop_weather_lookups_total[15m]))
          < 0.5 * sum by (end) (rate(groundstop_weather_lookups_total{result="hit"}[1d]))
          / sum by (end) (rate(groundstop_weather_lookups_total[1d]))
        for: 15m
        labels: { severity: warning }
        annotations: { summary: 'Flights find {{ $labels.end }} weather less than half as often as usual.' }

      - alert: GroundstopSlowCommits
        expr: histogram_quantile(0.95, sum by (topology, le) (rate(groundstop_commit_duration_seconds_bucket[5m]))) > 2.5
        for: 10m
        labels: { severity: warning }
        annotations: { summary: 'Commits of {{ $labels.topology }} take over 2.5 s.' }

      - alert: GroundstopCheckpointOld
        expr: >-
          max by (topology) (groundstop_checkpoint_age_seconds) > 3600
          and sum by (topology) (rate(groundstop_written_records_total[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.topology }} has worked for an hour with no checkpoint.' }

  - name: groundstop-models
    rules:
      - alert: GroundstopAucLow
        expr: max by (model) (groundstop_rolling_auc < 0.6 and groundstop_rolling_flights >= 5000)
        for: 30m
        labels: { severity: warning }
        annotations: { summary: 'The {{ $labels.model }} model ranks flights little better than chance.' }

      - alert: GroundstopMiscalibrated
        expr: max by (model) (groundstop_rolling_calibration_error > 0.08 and groundstop_rolling_flights >= 5000)
        for: 30m
        labels: { severity: warning }
        annotations: { summary: 'The probabilities of the {{ $labels.model }} model are off by over 8 points.' }

      - alert: GroundstopPublishedModelStale
        expr: >-
          max(groundstop_rolling_auc{model="online"})
          - max(groundstop_rolling_auc{model="published"} and groundstop_rolling_flights >= 5000) > 0.02
        for: 1h
        labels: { severity: warning }
        annotations: { summary: 'The online model beats the published one on the same flights.' }

  - name: groundstop-serve
    rules:
      - alert: GroundstopServeErrors
        expr: >-
          sum(rate(groundstop_http_requests_total{route="/v1/predict", code=~"5.."}[5m]))
          / sum(rate(groundstop_http_requests_total{route="/v1/predict"}[5m])) > 0.01
        for: 5m
        labels: { severity: critical }
        annotations: { summary: 'Over 1% of scoring requests fail in the server.' }
