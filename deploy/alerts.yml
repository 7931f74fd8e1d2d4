# Alerts on Metricfold's own /metrics, scraped under the job name "metricfold".
# Scrape and evaluate them on a Prometheus that does not write through Metricfold.
groups:
  - name: metricfold
    rules:
      - alert: MetricfoldDown
        expr: up{job="metricfold"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} is not answering, so its senders' samples are waiting."

      - alert: MetricfoldProcessRestarting
        expr: increase(metricfold_process_restarts_total[15m]) > 2
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.process }} process of {{ $labels.instance }} keeps dying; see its log."

      - alert: MetricfoldPushingBack
        expr: metricfold_ingest_pushing_back == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} is telling senders to retry; its Overview page says why."

      - alert: MetricfoldStoreFailing
        expr: metricfold_store_failing == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The store is not taking samples from {{ $labels.instance }}. They are being queued."

      - alert: MetricfoldQueueFilling
        expr: metricfold_queue_bytes / metricfold_queue_limit_bytes > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The queue of {{ $labels.instance }} for the store is {{ $value | humanizePercentage }} full."

      - alert: MetricfoldAggregatesLate
        expr: metricfold_flush_lag_seconds > 300
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The aggregates of {{ $labels.instance }} are {{ $value | humanizeDuration }} behind."

      - alert: MetricfoldLosingSamples
        # The reasons that are left out are on purpose, or lose nothing.
        expr: |
          rate(metricfold_samples_discarded_total{reason!~"dropped-by-rule|ha-standby|replayed-or-out-of-order"}[5m]) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is discarding samples: {{ $labels.reason }}."

      - alert: MetricfoldPipelineUnhealthy
        expr: metricfold_pipeline_component_healthy == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A component of the log pipeline on {{ $labels.instance }} is unhealthy; see its Pipeline page."
