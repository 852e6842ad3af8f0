apiVersion: 1
providers:
  - name: groundstop
    type: file
    options: { path: /etc/grafana/dashboards }
