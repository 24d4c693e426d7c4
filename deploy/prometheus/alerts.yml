# `page`: mail is going to the reject bin now. `ticket`: look today. Load tests are left out of every rate.
groups:
  - name: thapal
    rules:
      - alert: ThapalNoWorker
        expr: max by (queue) (rabbitmq_detailed_queue_consumers{queue=~"thapal[.]scans[.].+"}) == 0
        for: 30s
        labels: {severity: page}
        annotations:
          summary: "Nobody reads {{ $labels.queue }}"
          runbook: docs/monitoring.md#thapalnoworker

      - alert: ThapalBrokerDown
        expr: up{job="rabbitmq"} == 0 or absent(up{job="rabbitmq"})
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "RabbitMQ does not answer Prometheus"
          runbook: docs/monitoring.md#thapalbrokerdown

      - alert: ThapalBrokerAlarm
        expr: >
          max(rabbitmq_alarms_memory_used_watermark) == 1
          or max(rabbitmq_alarms_free_disk_space_watermark) == 1
          or max(thapal_connection_blocked) == 1
        labels: {severity: page}
        annotations:
          summary: "RabbitMQ is short of memory or disk, and takes no scans or verdicts"
          runbook: docs/monitoring.md#thapalbrokeralarm

      - alert: ThapalRegionPaused
        expr: max by (region) (thapal_region_paused) == 1
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "The broker refuses the verdicts of {{ $labels.region }}"
          runbook: docs/monitoring.md#thapalregionpaused

      - alert: ThapalBacklog
        expr: max by (queue) (rabbitmq_detailed_queue_messages_ready{queue=~"thapal[.]scans[.].+"}) > 100
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $value }} scans are waiting in {{ $labels.queue }}"
          runbook: docs/monitoring.md#thapalbacklog

      - alert: ThapalDeadlinesMissed
        expr: >
          sum by (region) (rate(thapal_deadline_margin_seconds_bucket{traffic="live", le="0.0"}[2m]))
          / sum by (region) (rate(thapal_deadline_margin_seconds_count{traffic="live"}[2m])) > 0.01
        for: 3m
        labels: {severity: page}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the verdicts of {{ $labels.region }} come too late"
          runbook: docs/monitoring.md#thapaldeadlinesmissed

      - alert: ThapalExpiryWithNoBacklog
        expr: >
          sum by (region) (rate(thapal_verdicts_total{traffic="live", reason="expired"}[2m]))
          / sum by (region) (rate(thapal_verdicts_total{traffic="live"}[2m])) > 0.01
          and max by (region) (max_over_time(thapal_queue_messages{kind="scans"}[2m])) < 10
          and max by (region) (avg_over_time(thapal_scans_in_flight[2m])) < 10
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "Scans of {{ $labels.region }} expire although none is waiting: a clock is wrong"
          runbook: docs/monitoring.md#thapalexpirywithnobacklog

      - alert: ThapalReadRateLow
        expr: >
          1 - sum by (region, line) (rate(thapal_line_verdicts_total{traffic="live", status="rejected"}[10m]))
          / sum by (region, line) (rate(thapal_line_verdicts_total{traffic="live"}[10m])) < 0.6
          and sum by (region, line) (increase(thapal_line_verdicts_total{traffic="live"}[10m])) > 500
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "Line {{ $labels.line }} of {{ $labels.region }} reads only {{ $value | humanizePercentage }}"
          runbook: docs/monitoring.md#thapalreadratelow

      - alert: ThapalConfidenceDrift
        expr: >
          sum by (region) (rate(thapal_confidence_sum{traffic="live"}[7d] offset 1h))
          / sum by (region) (rate(thapal_confidence_count{traffic="live"}[7d] offset 1h))
          - sum by (region) (rate(thapal_confidence_sum{traffic="live"}[30m]))
          / sum by (region) (rate(thapal_confidence_count{traffic="live"}[30m])) > 0.05
          and sum by (region) (increase(thapal_confidence_count{traffic="live"}[30m])) > 1000
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "Mean confidence in {{ $labels.region }} is well below last week's"
          runbook: docs/monitoring.md#thapalconfidencedrift

      - alert: ThapalWorkerNotReady
        expr: thapal_ready == 0 or up{job="thapal"} == 0 or absent(up{job="thapal"})
        for: 3m
        labels: {severity: ticket}
        annotations:
          summary: "A worker is down or not ready"
          runbook: docs/monitoring.md#thapalworkernotready

      - alert: ThapalRecognitionFailing
        expr: sum by (region) (increase(thapal_verdicts_total{traffic="live", reason="failed"}[15m])) > 3
        labels: {severity: ticket}
        annotations:
          summary: "Scans of {{ $labels.region }} crash or hang recognition"
          runbook: docs/monitoring.md#thapalrecognitionfailing

      - alert: ThapalVerdictsNotCollected
        expr: >
          max by (queue) (rabbitmq_detailed_queue_messages_ready{queue=~"thapal[.](accepted|rejected)[.].+"}) > 1000
          and max by (queue) (rabbitmq_detailed_queue_consumers) == 0
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.queue }} is filling, and has no consumer"
          runbook: docs/monitoring.md#thapalverdictsnotcollected

      - alert: ThapalDeadLetters
        expr: max by (queue) (rabbitmq_detailed_queue_messages_ready{queue=~"thapal[.](dead|unrouted)"}) > 0
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.queue }} holds pieces that got no answer"
          runbook: docs/monitoring.md#thapaldeadletters

      - alert: ThapalJournalDropping
        expr: sum by (region) (increase(thapal_journal_entries_total{result="dropped"}[10m])) > 0
        labels: {severity: ticket}
        annotations:
          summary: "Verdicts of {{ $labels.region }} are missing from the ledger"
          runbook: docs/monitoring.md#thapaljournaldropping

      - alert: ThapalJournalBehind
        expr: >
          max(min_over_time(thapal_journal_pending[2m])) > 500
          or max(rabbitmq_detailed_queue_messages_ready{queue="thapal.journal"}) > 100000
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "Journal entries are piling up, and in the end will be dropped"
          runbook: docs/monitoring.md#thapaljournalbehind

      - alert: ThapalReloadFailed
        expr: thapal_last_reload_failed == 1
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.instance }} could not load its new lexicon or model"
          runbook: docs/monitoring.md#thapalreloadfailed

      - alert: ThapalVersionsDiffer
        expr: >
          count by (region) (
            count by (region, version) ({__name__=~"thapal_(lexicon|model)_info"})
            < on (region) group_left count by (region) (thapal_lexicon_info)
          )
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "The workers of {{ $labels.region }} use different lexicons or models"
          runbook: docs/monitoring.md#thapalversionsdiffer

      - alert: ThapalDeskNotReady
        expr: thapal_desk_ready == 0 or up{job="thapal-desk"} == 0
        for: 3m
        labels: {severity: ticket}
        annotations:
          summary: "A keying desk is down or not ready"
          runbook: docs/monitoring.md#thapaldesknotready

      - alert: ThapalKeyingBehind
        expr: max by (region) (thapal_desk_oldest_seconds) > 900
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "Rejections of {{ $labels.region }} have waited over 15 minutes to be keyed"
          runbook: docs/monitoring.md#thapalkeyingbehind

      - alert: ThapalKeyedVerdictsStuck
        expr: >
          max by (region) (thapal_desk_backlog{kind="unsent"}) > 0
          and sum by (region) (increase(thapal_desk_verdicts_sent_total[5m])) == 0
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: "Keyed verdicts of {{ $labels.region }} do not reach their bins"
          runbook: docs/monitoring.md#thapalkeyedverdictsstuck

      - alert: ThapalMissortRateHigh
        expr: >
          max by (region) (thapal_desk_missort_rate{figure="low"})
          > max by (region) (thapal_desk_missort_rate{figure="allowed"})
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "Audits show that {{ $labels.region }} surely missorts more than was asked for"
          runbook: docs/monitoring.md#thapalmissortratehigh
