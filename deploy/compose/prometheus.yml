global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: forecast
    authorization:
      credentials_file: /run/secrets/metrics-key
    dns_sd_configs:
      - names: [diagnostics, optimizer, trainer, serving]
        type: A
        port: 5081
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: component
