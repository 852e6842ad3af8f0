# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a restart is forgiven, and a process that stays down is not
    interval: 1m
    input_series:
      - { series: 'up{job="groundstop", instance="a"}', values: 1 0 1 1 0x10 }
    alert_rule_test:
      - { eval_time: 2m, alertname: GroundstopProcessDown, exp_alerts: [] }
      - eval_time: 7m
        alertname: GroundstopProcessDown
        exp_alerts:
          - exp_labels: { severity: warning, job: groundstop, instance: a }
            exp_annotations: { summary: 'a does not answer.' }

  - name: the scorer goes, and no stand-by takes over
    interval: 1m
    input_series:
      - { series: 'groundstop_task_running{topology="enrich"}', values: 1x20 }
      - { series: 'groundstop_task_running{topology="score"}', values: 1x5 stale }
    alert_rule_test:
      - { eval_time: 8m, alertname: GroundstopTopologyNotRunning, exp_alerts: [] }
      - eval_time: 12m
        alertname: GroundstopTopologyNotRunning
        exp_alerts:
          - exp_labels: { severity: critical, topology: score }
            exp_annotations: { summary: 'No process runs score.' }

  - name: a backlog is a stall only while nothing is read
    interval: 1m
    input_series:
      - { series: 'groundstop_consumer_lag_offsets{topology="enrich"}', values: 5000x20 }
      - { series: 'groundstop_consumer_lag_offsets{topology="score"}', values: 5000x20 }
      - { series: 'groundstop_read_records_total{topology="enrich"}', values: 0+100x20 }
      - { series: 'groundstop_read_records_total{topology="score"}', values: 70x20 }
    alert_rule_test:
      - eval_time: 10m
        alertname: GroundstopStalled
        exp_alerts:
          - exp_labels: { severity: critical, topology: score }
            exp_annotations: { summary: 'score has records waiting and reads none.' }

  - name: one partition far behind is enough
    interval: 1m
    input_series:
      - { series: 'groundstop_event_time_lag_seconds{topology="enrich", partition="0"}', values: 5x30 }
      - { series: 'groundstop_event_time_lag_seconds{topology="enrich", partition="1"}', values: 7200x30 }
      - { series: 'groundstop_event_time_lag_seconds{topology="score", partition="0"}', values: 900x30 }
    alert_rule_test:
      - { eval_time: 10m, alertname: GroundstopFallingBehind, exp_alerts: [] }
      - eval_time: 20m
        alertname: GroundstopFallingBehind
        exp_alerts:
          - exp_labels: { severity: warning, topology: enrich }
            exp_annotations: { summary: 'enrich is over an hour of event time behind the log.' }

  - name: one dead letter is told of, even in a first scrape, and then forgotten
    interval: 1m
    input_series:
      - { series: 'groundstop_dead_records_total{topic="flights"}', values: 1x60 }
      - { series: 'groundstop_dead_records_total{topic="weather"}', values: 0x30 1x30 }
    alert_rule_test:
      - eval_time: 2m
        alertname: GroundstopDeadLetters
        exp_alerts:
          - exp_labels: { severity: warning, topic: flights }
            exp_annotations: { summary: 'Records of flights could not be decoded.' }
      - { eval_time: 25m, alertname: GroundstopDeadLetters, exp_alerts: [] }
      - eval_time: 35m
        alertname: GroundstopDeadLetters
        exp_alerts:
          - exp_labels: { severity: warning, topic: weather }
            exp_annotations: { summary: 'Records of weather could not be decoded.' }

  - name: a few late records are normal, and one in ten is not
    interval: 1m
    input_series:
      - { series: 'groundstop_read_records_total{topic="flights"}', values: 0+100x30 }
      - { series: 'groundstop_late_records_total{topic="flights"}', values: 0+10x30 }
      - { series: 'groundstop_read_records_total{topic="weather"}', values: 0+100x30 }
      - { series: 'groundstop_late_records_total{topic="weather"}', values: 0+1x30 }
    alert_rule_test:
      - eval_time: 20m
        alertname: GroundstopLateRecords
        exp_alerts:
          - exp_labels: { severity: warning, topic: flights }
            exp_annotations: { summary: 'Over 5% of flights comes late.' }

  - name: weather that stops is told of, and weather that was never there is not
    interval: 1m
    input_series:
      - { series: 'groundstop_weather_lookups_total{end="origin", result="hit"}', values: 0+100x120 12000x60 }
      - { series: 'groundstop_weather_lookups_total{end="origin", result="miss"}', values: 0x120 100+100x60 }
      - { series: 'groundstop_weather_lookups_total{end="dest", result="hit"}', values: 0x180 }
      - { series: 'groundstop_weather_lookups_total{end="dest", result="miss"}', values: 0+100x180 }
    alert_rule_test:
      - { eval_time: 2h, alertname: GroundstopWeatherMissing, exp_alerts: [] }
      - eval_time: 160m
        alertname: GroundstopWeatherMissing
        exp_alerts:
          - exp_labels: { severity: warning, end: origin }
            exp_annotations: { summary: 'Flights find origin weather less than half as often as usual.' }

  - name: half of the commits take seconds
    interval: 1m
    input_series:
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="score", le="2.5"}', values: 0+5x20 }
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="score", le="5"}', values: 0+10x20 }
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="score", le="+Inf"}', values: 0+10x20 }
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="enrich", le="2.5"}', values: 0+10x20 }
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="enrich", le="5"}', values: 0+10x20 }
      - { series: 'groundstop_commit_duration_seconds_bucket{topology="enrich", le="+Inf"}', values: 0+10x20 }
    alert_rule_test:
      - eval_time: 15m
        alertname: GroundstopSlowCommits
        exp_alerts:
          - exp_labels: { severity: warning, topology: score }
            exp_annotations: { summary: 'Commits of score take over 2.5 s.' }

  - name: an idle scorer needs no checkpoint, and a busy one does
    interval: 1m
    input_series:
      - { series: 'groundstop_checkpoint_age_seconds{topology="score"}', values: 0+60x120 }
      - { series: 'groundstop_written_records_total{topology="score"}', values: 9x90 18+9x30 }
    alert_rule_test:
      - { eval_time: 85m, alertname: GroundstopCheckpointOld, exp_alerts: [] }
      - eval_time: 110m
        alertname: GroundstopCheckpointOld
        exp_alerts:
          - exp_labels: { severity: warning, topology: score }
            exp_annotations: { summary: 'score has worked for an hour with no checkpoint.' }

  - name: a poor model is judged only on enough flights
    interval: 1m
    input_series:
      - { series: 'groundstop_rolling_flights{model="online"}', values: 300x70 9000x70 }
      - { series: 'groundstop_rolling_auc{model="online"}', values: 0.75x140 }
      - { series: 'groundstop_rolling_calibration_error{model="online"}', values: 0.02x140 }
      - { series: 'groundstop_rolling_flights{model="published"}', values: 300x70 9000x70 }
      - { series: 'groundstop_rolling_auc{model="published"}', values: 0.55x140 }
      - { series: 'groundstop_rolling_calibration_error{model="published"}', values: 0.15x140 }
    alert_rule_test:
      - { eval_time: 65m, alertname: GroundstopAucLow, exp_alerts: [] }
      - { eval_time: 65m, alertname: GroundstopMiscalibrated, exp_alerts: [] }
      - { eval_time: 65m, alertname: GroundstopPublishedModelStale, exp_alerts: [] }
      - eval_time: 135m
        alertname: GroundstopAucLow
        exp_alerts:
          - exp_labels: { severity: warning, model: published }
            exp_annotations: { summary: 'The published model ranks flights little better than chance.' }
      - eval_time: 135m
        alertname: GroundstopMiscalibrated
        exp_alerts:
          - exp_labels: { severity: warning, model: published }
            exp_annotations: { summary: 'The probabilities of the published model are off by over 8 points.' }
      - eval_time: 135m
        alertname: GroundstopPublishedModelStale
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'The online model beats the published one on the same flights.' }

  - name: a caller's mistakes are not the server's
    interval: 1m
    input_series:
      - { series: 'groundstop_http_requests_total{route="/v1/predict", code="400"}', values: 0+100x40 }
      - { series: 'groundstop_http_requests_total{route="/v1/predict", code="500"}', values: 0x20 5+5x20 }
    alert_rule_test:
      - { eval_time: 15m, alertname: GroundstopServeErrors, exp_alerts: [] }
      - eval_time: 35m
        alertname: GroundstopServeErrors
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'Over 1% of scoring requests fail in the server.' }
