# promtool test rules alerts.test.yml. A series has one value a minute.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: A scan queue with no consumer pages, and a routing queue does not
    interval: 1m
    input_series:
      - {series: 'rabbitmq_detailed_queue_consumers{queue="thapal.scans.lk"}', values: '2 2 0 0'}
      - {series: 'rabbitmq_detailed_queue_consumers{queue="thapal.scans.in-tn"}', values: '1x3'}
      - {series: 'rabbitmq_detailed_queue_consumers{queue="thapal.accepted.lk"}', values: '0x3'}
    alert_rule_test:
      - {eval_time: 2m, alertname: ThapalNoWorker, exp_alerts: []}
      - eval_time: 3m
        alertname: ThapalNoWorker
        exp_alerts:
          - exp_labels: {severity: page, queue: thapal.scans.lk}
            exp_annotations:
              summary: "Nobody reads thapal.scans.lk"
              runbook: docs/monitoring.md#thapalnoworker

  - name: One missed scrape of the broker is let pass
    interval: 1m
    input_series:
      - {series: 'up{job="rabbitmq"}', values: '1 0 1 0 0'}
    alert_rule_test:
      - {eval_time: 1m, alertname: ThapalBrokerDown, exp_alerts: []}
      - eval_time: 4m
        alertname: ThapalBrokerDown
        exp_alerts:
          - exp_labels: {severity: page, job: rabbitmq}
            exp_annotations:
              summary: "RabbitMQ does not answer Prometheus"
              runbook: docs/monitoring.md#thapalbrokerdown

  - name: Either alarm pages, as the broker or a worker sees it
    interval: 1m
    input_series:
      - {series: 'rabbitmq_alarms_memory_used_watermark', values: '0 1 0 0'}
      - {series: 'rabbitmq_alarms_free_disk_space_watermark', values: '0 0 1 0'}
      - {series: 'thapal_connection_blocked{connection="verdicts"}', values: '0 0 0 1'}
    alert_rule_test:
      - {eval_time: 0m, alertname: ThapalBrokerAlarm, exp_alerts: []}
      - eval_time: 1m
        alertname: ThapalBrokerAlarm
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: "RabbitMQ is short of memory or disk, and takes no scans or verdicts"
              runbook: docs/monitoring.md#thapalbrokeralarm
      - eval_time: 2m
        alertname: ThapalBrokerAlarm
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: "RabbitMQ is short of memory or disk, and takes no scans or verdicts"
              runbook: docs/monitoring.md#thapalbrokeralarm
      - eval_time: 3m
        alertname: ThapalBrokerAlarm
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations:
              summary: "RabbitMQ is short of memory or disk, and takes no scans or verdicts"
              runbook: docs/monitoring.md#thapalbrokeralarm

  - name: A region that stays paused pages
    interval: 1m
    input_series:
      - {series: 'thapal_region_paused{region="lk"}', values: '1 0 1 1'}
    alert_rule_test:
      - {eval_time: 1m, alertname: ThapalRegionPaused, exp_alerts: []}
      - eval_time: 3m
        alertname: ThapalRegionPaused
        exp_alerts:
          - exp_labels: {severity: page, region: lk}
            exp_annotations:
              summary: "The broker refuses the verdicts of lk"
              runbook: docs/monitoring.md#thapalregionpaused

  - name: A backlog that lasts pages, and a burst does not
    interval: 1m
    input_series:
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.scans.lk"}', values: '0 900 0 150 400'}
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.rejected.lk"}', values: '5000x4'}
    alert_rule_test:
      - {eval_time: 1m, alertname: ThapalBacklog, exp_alerts: []}
      - eval_time: 4m
        alertname: ThapalBacklog
        exp_alerts:
          - exp_labels: {severity: page, queue: thapal.scans.lk}
            exp_annotations:
              summary: "400 scans are waiting in thapal.scans.lk"
              runbook: docs/monitoring.md#thapalbacklog

  - name: Late live verdicts page, and late replayed ones do not
    interval: 1m
    input_series:
      - {series: 'thapal_deadline_margin_seconds_bucket{region="lk", traffic="live", le="0.0"}', values: '0+50x8'}
      - {series: 'thapal_deadline_margin_seconds_count{region="lk", traffic="live"}', values: '0+1000x8'}
      - {series: 'thapal_deadline_margin_seconds_bucket{region="in-tn", traffic="live", le="0.0"}', values: '0+5x8'}
      - {series: 'thapal_deadline_margin_seconds_count{region="in-tn", traffic="live"}', values: '0+1000x8'}
      - {series: 'thapal_deadline_margin_seconds_bucket{region="in-tn", traffic="replay", le="0.0"}', values: '0+900x8'}
      - {series: 'thapal_deadline_margin_seconds_count{region="in-tn", traffic="replay"}', values: '0+1000x8'}
    alert_rule_test:
      - {eval_time: 2m, alertname: ThapalDeadlinesMissed, exp_alerts: []}
      - eval_time: 8m
        alertname: ThapalDeadlinesMissed
        exp_alerts:
          - exp_labels: {severity: page, region: lk}
            exp_annotations:
              summary: "5% of the verdicts of lk come too late"
              runbook: docs/monitoring.md#thapaldeadlinesmissed

  - name: Expiry is put down to a clock only where nothing waits, in the queue or in a worker
    interval: 1m
    input_series:
      - {series: 'thapal_verdicts_total{region="lk", traffic="live", reason="expired"}', values: '0+800x6'}
      - {series: 'thapal_verdicts_total{region="lk", traffic="live", reason="none"}', values: '0+800x6'}
      - {series: 'thapal_queue_messages{region="lk", kind="scans"}', values: '0x6'}
      - {series: 'thapal_scans_in_flight{region="lk"}', values: '1x6'}
      - {series: 'thapal_verdicts_total{region="in-tn", traffic="live", reason="expired"}', values: '0+800x6'}
      - {series: 'thapal_verdicts_total{region="in-tn", traffic="live", reason="none"}', values: '0+800x6'}
      - {series: 'thapal_queue_messages{region="in-tn", kind="scans"}', values: '700x6'}
      - {series: 'thapal_scans_in_flight{region="in-tn"}', values: '1x6'}
      - {series: 'thapal_verdicts_total{region="in-pb", traffic="live", reason="expired"}', values: '0+800x6'}
      - {series: 'thapal_verdicts_total{region="in-pb", traffic="live", reason="none"}', values: '0+800x6'}
      - {series: 'thapal_queue_messages{region="in-pb", kind="scans"}', values: '0x6'}
      - {series: 'thapal_scans_in_flight{region="in-pb"}', values: '60x6'}
    alert_rule_test:
      - eval_time: 6m
        alertname: ThapalExpiryWithNoBacklog
        exp_alerts:
          - exp_labels: {severity: page, region: lk}
            exp_annotations:
              summary: "Scans of lk expire although none is waiting: a clock is wrong"
              runbook: docs/monitoring.md#thapalexpirywithnobacklog

  - name: A busy line that reads badly or not at all pages; a good, an idle or a replayed one does not
    interval: 1m
    input_series:
      - {series: 'thapal_line_verdicts_total{region="lk", line="half", traffic="live", status="accepted"}', values: '0+400x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="half", traffic="live", status="rejected"}', values: '0+400x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="blind", traffic="live", status="rejected"}', values: '0+800x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="good", traffic="live", status="accepted"}', values: '0+700x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="good", traffic="live", status="rejected"}', values: '0+100x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="good", traffic="replay", status="rejected"}', values: '0+9000x20'}
      - {series: 'thapal_line_verdicts_total{region="lk", line="idle", traffic="live", status="rejected"}', values: '0+2x20'}
    alert_rule_test:
      - eval_time: 20m
        alertname: ThapalReadRateLow
        exp_alerts:
          - exp_labels: {severity: page, region: lk, line: half}
            exp_annotations:
              summary: "Line half of lk reads only 50%"
              runbook: docs/monitoring.md#thapalreadratelow
          - exp_labels: {severity: page, region: lk, line: blind}
            exp_annotations:
              summary: "Line blind of lk reads only 0%"
              runbook: docs/monitoring.md#thapalreadratelow

  - name: Confidence that falls from 0.95 to 0.8 is noticed, and one that was always 0.8 is not
    interval: 1m
    input_series:
      - {series: 'thapal_confidence_sum{region="lk", traffic="live"}', values: '0+950x90 86300+800x60'}
      - {series: 'thapal_confidence_count{region="lk", traffic="live"}', values: '0+1000x151'}
      - {series: 'thapal_confidence_sum{region="in-pb", traffic="live"}', values: '0+800x151'}
      - {series: 'thapal_confidence_count{region="in-pb", traffic="live"}', values: '0+1000x151'}
    alert_rule_test:
      - {eval_time: 90m, alertname: ThapalConfidenceDrift, exp_alerts: []}
      - eval_time: 140m
        alertname: ThapalConfidenceDrift
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Mean confidence in lk is well below last week's"
              runbook: docs/monitoring.md#thapalconfidencedrift

  - name: A worker that is down or stays unready is noticed, and one that is starting is not
    interval: 1m
    input_series:
      - {series: 'up{job="thapal", instance="a"}', values: '0x4'}
      - {series: 'thapal_ready{job="thapal", instance="b"}', values: '0x4'}
      - {series: 'thapal_ready{job="thapal", instance="c"}', values: '0 0 1 1 1'}
    alert_rule_test:
      - {eval_time: 2m, alertname: ThapalWorkerNotReady, exp_alerts: []}
      - eval_time: 4m
        alertname: ThapalWorkerNotReady
        exp_alerts:
          - exp_labels: {severity: ticket, job: thapal, instance: a}
            exp_annotations:
              summary: "A worker is down or not ready"
              runbook: docs/monitoring.md#thapalworkernotready
          - exp_labels: {severity: ticket, job: thapal, instance: b}
            exp_annotations:
              summary: "A worker is down or not ready"
              runbook: docs/monitoring.md#thapalworkernotready

  - name: Having no worker to scrape is noticed
    interval: 1m
    input_series:
      - {series: 'up{job="rabbitmq"}', values: '1x4'}
    alert_rule_test:
      - eval_time: 4m
        alertname: ThapalWorkerNotReady
        exp_alerts:
          - exp_labels: {severity: ticket, job: thapal}
            exp_annotations:
              summary: "A worker is down or not ready"
              runbook: docs/monitoring.md#thapalworkernotready

  - name: Repeated failures are noticed, and a single one is not
    interval: 1m
    input_series:
      - {series: 'thapal_verdicts_total{region="lk", traffic="live", reason="failed"}', values: '0x15 1x15 2+1x9'}
    alert_rule_test:
      - {eval_time: 25m, alertname: ThapalRecognitionFailing, exp_alerts: []}
      - eval_time: 40m
        alertname: ThapalRecognitionFailing
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Scans of lk crash or hang recognition"
              runbook: docs/monitoring.md#thapalrecognitionfailing

  - name: A deep routing queue is noticed only if nobody consumes it
    interval: 1m
    input_series:
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.accepted.lk.jaffna"}', values: '2000x16'}
      - {series: 'rabbitmq_detailed_queue_consumers{queue="thapal.accepted.lk.jaffna"}', values: '0x16'}
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.rejected.lk"}', values: '2000x16'}
      - {series: 'rabbitmq_detailed_queue_consumers{queue="thapal.rejected.lk"}', values: '1x16'}
    alert_rule_test:
      - {eval_time: 10m, alertname: ThapalVerdictsNotCollected, exp_alerts: []}
      - eval_time: 16m
        alertname: ThapalVerdictsNotCollected
        exp_alerts:
          - exp_labels: {severity: ticket, queue: thapal.accepted.lk.jaffna}
            exp_annotations:
              summary: "thapal.accepted.lk.jaffna is filling, and has no consumer"
              runbook: docs/monitoring.md#thapalverdictsnotcollected

  - name: A single dead letter is noticed
    interval: 1m
    input_series:
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.dead"}', values: '0 1 1'}
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.unrouted"}', values: '0x2'}
    alert_rule_test:
      - eval_time: 2m
        alertname: ThapalDeadLetters
        exp_alerts:
          - exp_labels: {severity: ticket, queue: thapal.dead}
            exp_annotations:
              summary: "thapal.dead holds pieces that got no answer"
              runbook: docs/monitoring.md#thapaldeadletters

  - name: One dropped journal entry is noticed
    interval: 1m
    input_series:
      - {series: 'thapal_journal_entries_total{region="lk", result="written"}', values: '0+600x3'}
      - {series: 'thapal_journal_entries_total{region="lk", result="dropped"}', values: '0 0 0 1'}
    alert_rule_test:
      - {eval_time: 2m, alertname: ThapalJournalDropping, exp_alerts: []}
      - eval_time: 3m
        alertname: ThapalJournalDropping
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Verdicts of lk are missing from the ledger"
              runbook: docs/monitoring.md#thapaljournaldropping

  - name: Entries that pile up in a worker are noticed, and later those that pile up in the queue
    interval: 1m
    input_series:
      - {series: 'thapal_journal_pending', values: '900x6 3x14'}
      - {series: 'rabbitmq_detailed_queue_messages_ready{queue="thapal.journal"}', values: '50x12 200000x7'}
    alert_rule_test:
      - {eval_time: 6m, alertname: ThapalJournalBehind, exp_alerts: &journal-behind [{
          exp_labels: {severity: ticket},
          exp_annotations: {
            summary: "Journal entries are piling up, and in the end will be dropped",
            runbook: "docs/monitoring.md#thapaljournalbehind"}}]}
      - {eval_time: 12m, alertname: ThapalJournalBehind, exp_alerts: []}
      - {eval_time: 19m, alertname: ThapalJournalBehind, exp_alerts: *journal-behind}

  - name: A failed reload is noticed until one succeeds
    interval: 1m
    input_series:
      - {series: 'thapal_last_reload_failed{instance="a"}', values: '0 1 0'}
    alert_rule_test:
      - eval_time: 1m
        alertname: ThapalReloadFailed
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a}
            exp_annotations:
              summary: "a could not load its new lexicon or model"
              runbook: docs/monitoring.md#thapalreloadfailed
      - {eval_time: 2m, alertname: ThapalReloadFailed, exp_alerts: []}

  - name: Workers that disagree are noticed, and a model for each script is no disagreement
    interval: 1m
    input_series:
      - {series: 'thapal_lexicon_info{region="lk", instance="a", version="lk-1"}', values: '1x16'}
      - {series: 'thapal_lexicon_info{region="lk", instance="b", version="lk-1"}', values: '1x16'}
      - {series: 'thapal_model_info{region="lk", instance="a", version="tamil-1"}', values: '1x16'}
      - {series: 'thapal_model_info{region="lk", instance="b", version="tamil-2"}', values: '1x16'}
      - {series: 'thapal_lexicon_info{region="in-tn", instance="c", version="in-tn-1"}', values: '1x16'}
      - {series: 'thapal_model_info{region="in-tn", instance="c", version="tamil-1"}', values: '1x16'}
      - {series: 'thapal_model_info{region="in-tn", instance="c", version="latin-1"}', values: '1x16'}
    alert_rule_test:
      - {eval_time: 10m, alertname: ThapalVersionsDiffer, exp_alerts: []}
      - eval_time: 16m
        alertname: ThapalVersionsDiffer
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "The workers of lk use different lexicons or models"
              runbook: docs/monitoring.md#thapalversionsdiffer

  - name: A desk that stays unready is noticed, and a restart is not
    interval: 1m
    input_series:
      - {series: 'thapal_desk_ready{region="lk"}', values: '1 0 1 0x5'}
    alert_rule_test:
      - {eval_time: 4m, alertname: ThapalDeskNotReady, exp_alerts: []}
      - eval_time: 6m
        alertname: ThapalDeskNotReady
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "A keying desk is down or not ready"
              runbook: docs/monitoring.md#thapaldesknotready

  - name: A rejection that waits a quarter of an hour is noticed
    interval: 1m
    input_series:
      - {series: 'thapal_desk_oldest_seconds{region="lk"}', values: '0+100x20'}
      - {series: 'thapal_desk_oldest_seconds{region="in"}', values: '60x20'}
    alert_rule_test:
      - {eval_time: 14m, alertname: ThapalKeyingBehind, exp_alerts: []}
      - eval_time: 15m
        alertname: ThapalKeyingBehind
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Rejections of lk have waited over 15 minutes to be keyed"
              runbook: docs/monitoring.md#thapalkeyingbehind

  - name: Keyed verdicts that wait are noticed only when none gets through
    interval: 1m
    input_series:
      - {series: 'thapal_desk_backlog{region="lk", kind="unsent"}', values: '1x20'}
      - {series: 'thapal_desk_verdicts_sent_total{region="lk"}', values: '0+5x5 25x15'}
    alert_rule_test:
      - {eval_time: 8m, alertname: ThapalKeyedVerdictsStuck, exp_alerts: []}
      - eval_time: 14m
        alertname: ThapalKeyedVerdictsStuck
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Keyed verdicts of lk do not reach their bins"
              runbook: docs/monitoring.md#thapalkeyedverdictsstuck

  - name: The missort rate alerts only when its whole interval is above the rate asked for
    interval: 1m
    input_series:
      - {series: 'thapal_desk_missort_rate{region="lk", figure="measured"}', values: '0.01x5'}
      - {series: 'thapal_desk_missort_rate{region="lk", figure="low"}', values: 'NaN 0.0003 0.0003 0.002x2'}
      - {series: 'thapal_desk_missort_rate{region="lk", figure="allowed"}', values: 'NaN 0.001x4'}
    alert_rule_test:
      - {eval_time: 2m, alertname: ThapalMissortRateHigh, exp_alerts: []}
      - eval_time: 4m
        alertname: ThapalMissortRateHigh
        exp_alerts:
          - exp_labels: {severity: ticket, region: lk}
            exp_annotations:
              summary: "Audits show that lk surely missorts more than was asked for"
              runbook: docs/monitoring.md#thapalmissortratehigh
