apiVersion: apps/v1
kind: Deployment
metadata:
  name: thapal
  labels: &labels
    app.kubernetes.io/name: thapal
spec:
  # No `replicas`: scaling.yaml sets it.
  selector:
    matchLabels: *labels
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels: *labels
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false  # the Service would add THAPAL_* variables of its own
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: worker
          image: thapal:0.1.0
          imagePullPolicy: IfNotPresent
          env:
            - name: THAPAL_AMQP_URL
              valueFrom:
                secretKeyRef:
                  name: thapal
                  key: amqp-url
            - name: THAPAL_REGION
              value: lk
            - name: THAPAL_DECLARE
              value: "false"
            - name: THAPAL_JOURNAL
              value: "true"
            - name: THAPAL_AUDIT_SHARE
              value: "0.005"
            - name: THAPAL_PROCESSES
              value: "2"
          ports:
            - name: http
              containerPort: 9754
          resources:
            requests:
              cpu: "2"
              memory: 1Gi
            limits:
              cpu: "3"  # one more than the processes, or the connection's own work gets them throttled
              memory: 3Gi
          # Liveness never depends on the broker: a restart would not bring it back.
          startupProbe:
            httpGet: &alive
              path: /healthz
              port: http
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: *alive
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: scratch
              mountPath: /tmp
      volumes:
        - name: scratch
          emptyDir:
            sizeLimit: 640Mi  # the cache keeps under 512Mi, beside the compiled loops
---
# Its name resolves to every pod, ready or not, for Prometheus to scrape.
apiVersion: v1
kind: Service
metadata:
  name: thapal
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: thapal
  ports:
    - name: http
      port: 9754
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: thapal
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: thapal
