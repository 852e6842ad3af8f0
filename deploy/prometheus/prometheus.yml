global:
  scrape_interval: 5s
  scrape_timeout: 4s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  # Compose gives a service's name an address for each replica, so scaling needs no change here.
  - job_name: groundstop
    dns_sd_configs:
      - { names: [enrich, score, worker], type: A, port: 9464, refresh_interval: 10s }
      - { names: [serve], type: A, port: 8080, refresh_interval: 10s }
