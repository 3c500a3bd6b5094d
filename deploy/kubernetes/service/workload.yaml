apiVersion: apps/v1
kind: Deployment
metadata:
  name: forecast
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: forecast}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: forecast}
    spec:
      automountServiceAccountToken: false
      # Otherwise each Service here would add FORECAST_ variables, which the host reads as settings.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: service
          image: forecast
          ports:
            - {name: grpc, containerPort: 5080}
            - {name: http, containerPort: 5081}
          envFrom:
            - secretRef: {name: forecast-credentials}
          env:
            - {name: FORECAST_Address, value: 0.0.0.0}
            - {name: FORECAST_LogFormat, value: json}
            - {name: FORECAST_Tls__CertificateFile, value: /tls/tls.crt}
            - {name: FORECAST_Tls__KeyFile, value: /tls/tls.key}
            - {name: FORECAST_Tls__ClientCaFile, value: /tls/ca.crt}
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Routes need a moment to forget the pod before it stops taking calls.
            preStop:
              sleep: {seconds: 5}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: forecast-tls}
        - name: scratch
          emptyDir: {sizeLimit: 2Gi}
---
# Headless, so that callers see every pod. A cluster IP would balance connections, and HTTP/2 keeps just one.
apiVersion: v1
kind: Service
metadata:
  name: forecast
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: forecast}
  ports:
    - {name: grpc, port: 5080, targetPort: grpc}
    - {name: http, port: 5081, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: forecast
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: forecast}
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: forecast
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: forecast}
