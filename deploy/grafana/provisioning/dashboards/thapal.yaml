apiVersion: 1
providers:
  - name: Thapal
    type: file
    options:
      path: /etc/grafana/dashboards
