# Needs KEDA.
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: thapal
spec:
  secretTargetRef:
    - parameter: host
      name: thapal
      key: amqp-url  # KEDA takes one URL, not a list of nodes
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: thapal
spec:
  scaleTargetRef:
    name: thapal
  # A new pod takes far longer to start than a sorter waits, so the least must carry the usual peak.
  minReplicaCount: 2
  maxReplicaCount: 12
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          # An empty queue shows that there are enough workers, not that there are too many.
          stabilizationWindowSeconds: 1800
          policies:
            - type: Pods
              value: 1
              periodSeconds: 600
  triggers:
    - type: rabbitmq
      metadata:
        protocol: amqp
        queueName: thapal.scans.lk
        mode: QueueLength
        value: "20"  # waiting scans a pod, beyond those that workers already hold
      authenticationRef:
        name: thapal
