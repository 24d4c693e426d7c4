# Two desks on one PostgreSQL. Either can answer any request.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: thapal-desk
  labels: &labels
    app.kubernetes.io/name: thapal-desk
spec:
  replicas: 2
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: desk
          image: thapal:0.1.0
          imagePullPolicy: IfNotPresent
          args: [desk]
          env:
            - name: THAPAL_AMQP_URL
              valueFrom:
                secretKeyRef: {name: thapal-desk, key: amqp-url}
            - name: THAPAL_DATABASE
              valueFrom:
                secretKeyRef: {name: thapal-desk, key: database-url}
            - {name: THAPAL_REGION, value: lk}
            - {name: THAPAL_DECLARE, value: "false"}
            - {name: THAPAL_JOURNAL, value: "true"}
            - {name: THAPAL_HOST, value: 0.0.0.0}
            - {name: TZ, value: UTC}  # of the reports
            # Set this to your Ingress's addresses, so that the desk learns each browser's.
            - {name: FORWARDED_ALLOW_IPS, value: 127.0.0.1}
          ports:
            - {name: http, containerPort: 9755}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
          startupProbe:
            httpGet: &alive {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: *alive
            timeoutSeconds: 5
          # Not /readyz: people can go on keying while the broker is away.
          readinessProbe:
            httpGet: *alive
            timeoutSeconds: 3
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 640Mi}
---
# Its name resolves to every pod, for Prometheus. An Ingress can use it too.
apiVersion: v1
kind: Service
metadata:
  name: thapal-desk
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: thapal-desk
  ports:
    - {name: http, port: 9755, targetPort: http}
