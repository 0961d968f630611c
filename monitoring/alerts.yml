groups:
  - name: service-wrapper
    rules:
      # Looking back an hour also finds a service whose targets have left service discovery.
      - alert: ServiceDown
        expr: |
          max by (service) (max_over_time(up{job="service-wrapper"}[1h]))
            unless on (service) up{job="service-wrapper"} == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No instance of {{ $labels.service }} answers. Read its last log lines and start it: its steps wait in the broker."

      # A depth is NaN while the instance has no connection, and only NaN differs from itself.
      - alert: BrokerUnreachable
        expr: wrapper_queue_depth{queue="workflow.init"} != wrapper_queue_depth{queue="workflow.init"}
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.service }} at {{ $labels.instance }} has no broker. Its /health gives the reason. Mend RabbitMQ or the network: the service reconnects by itself."

      - alert: HistoryDown
        expr: wrapper_history_up == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The gateway {{ $labels.service }} at {{ $labels.instance }} cannot store records, so they pile up in the broker. Its log gives the cause. Mend its database: the gateway catches up by itself."

      - alert: RunsFailing
        expr: |
          sum by (service) (rate(wrapper_workflows_total{status="failed"}[10m]))
            / sum by (service) (rate(wrapper_workflows_total[10m])) > 0.05
          and sum by (service) (increase(wrapper_workflows_total{status="failed"}[10m])) >= 3
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the runs that end on {{ $labels.service }} fail. Find the commonest error_code under Dead letters in the console, mend its cause, and replay the group."

      # A gateway empties workflow.failed at once, so the queue alone does not show new dead letters.
      - alert: NewDeadLetters
        expr: sum by (service) (increase(wrapper_workflows_total{status="failed"}[1h])) > 0
        labels: { severity: info }
        annotations:
          summary: "Runs have failed on {{ $labels.service }} in the last hour. Read their records, and replay those that must still complete."

      - alert: DeadLettersUnread
        expr: max by (queue) (wrapper_queue_depth{queue="workflow.failed"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} failed records wait in workflow.failed. Check the gateway and its database, or your own consumer. Do not purge the queue: a replay needs the record."

      - alert: RecordsUnread
        expr: max by (queue) (wrapper_queue_depth{queue="workflow.completed"}) > 1000
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} records wait in workflow.completed, and will fill the broker's disk. Check the gateway and its database, or your own consumer."

      - alert: QueueGrowing
        expr: |
          max by (queue) (wrapper_queue_depth{queue!="workflow.completed", queue!="workflow.failed"}) > 100
          and max by (queue) (wrapper_queue_depth) >= max by (queue) (wrapper_queue_depth offset 5m)
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} messages wait in {{ $labels.queue }}, and it is not draining. Read the service's /health and its step times. If both are fine, add instances or raise wrapper.concurrency."

      - alert: StepsRetrying
        expr: |
          sum by (service) (rate(wrapper_retries_total[5m]))
            / sum by (service) (rate(wrapper_step_seconds_count[5m])) > 0.2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.service }} retries over a fifth of its attempts. Find the operation under Failed attempts on the dashboard, and check the system that it calls."

      # A third of the default wrapper.step.timeout.
      - alert: StepsSlow
        expr: |
          sum by (service, operation) (rate(wrapper_step_seconds_sum[5m]))
            / sum by (service, operation) (rate(wrapper_step_seconds_count[5m])) > 10
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.operation }} of {{ $labels.service }} takes {{ $value | humanizeDuration }} on average. Check the system that it calls, before attempts reach their timeout."

      - alert: CircuitOpen
        expr: sum by (service, operation) (rate(wrapper_held_total{reason="circuit_open"}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The circuit breaker holds back {{ $labels.operation }} of {{ $labels.service }}. Mend the system that it calls, then replay the runs that ended with WORKFLOW_TIMEOUT."

      - alert: HandlersStuck
        expr: wrapper_handlers_overdue > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} handlers of {{ $labels.service }} at {{ $labels.instance }} still run after their timeout. Take a thread dump to find the call that ignores interrupts, then restart the instance."
