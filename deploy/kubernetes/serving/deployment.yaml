apiVersion: apps/v1
kind: Deployment
metadata:
  name: forecast
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - name: FORECAST_Store__Postgres
              valueFrom:
                secretKeyRef: {name: forecast-store, key: connection-string}
            - {name: FORECAST_Serving__CacheMegabytes, value: "4096"}
          resources:
            requests: {cpu: "1", memory: 6Gi}
            limits: {cpu: "4", memory: 8Gi}
