# Alert rules for `grassfusion serve`. Name this file under rule_files in prometheus.yml.
groups:
  - name: grassfusion
    rules:
      # A healthy stream has short episodes too, so set `for` by your rate of records and number of units.
      - alert: GrassFusionOutliersLast
        expr: grassfusion_episodes_open > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has had outliers for five minutes"
          description: "Open episodes: {{ $value }}. GET /events names their units and the suspect features."

      # A series appears with its first event, which increase() alone would miss.
      - alert: GrassFusionModelChanged
        expr: |
          increase(grassfusion_events_total{kind=~"birth|adopted"}[15m]) > 0
          or (
            grassfusion_events_total{kind=~"birth|adopted"}
            unless grassfusion_events_total{kind=~"birth|adopted"} offset 15m
          )
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.instance }} now takes something new for normal: {{ $labels.kind }}"
          description: "A cluster was born, or a sensor counts as replaced. GET /events names the features."
