global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

# The dashboard and the alerts rely on these job names.
scrape_configs:
  - job_name: thapal
    dns_sd_configs:
      - names: [worker]
        type: A
        port: 9754
        refresh_interval: 10s

  # List every node of a cluster: a node reports only its own alarms, and the queues that it leads.
  - job_name: thapal-desk
    dns_sd_configs:
      - names: [desk]
        type: A
        port: 9755
        refresh_interval: 10s

  - job_name: rabbitmq
    static_configs: &nodes
      - targets: ["rabbitmq:15692"]

  # The broker's own count of each queue, which is still there when every worker is down.
  - job_name: rabbitmq-queues
    metrics_path: /metrics/detailed
    params:
      family: [queue_coarse_metrics, queue_consumer_count]
    static_configs: *nodes
