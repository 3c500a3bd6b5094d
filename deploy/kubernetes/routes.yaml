# One address for the four services, balanced call by call. The gateway must present no client certificate of the
# services' authority, since that would make every caller a service.
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata:
  name: forecast
spec:
  parentRefs: [{name: forecast}]
  rules:
    - matches: [{method: {service: forecasting.v1.DiagnosticsService}}]
      backendRefs: [{name: forecast-diagnostics, port: 5080}]
    - matches: [{method: {service: forecasting.v1.OptimizerService}}]
      backendRefs: [{name: forecast-optimizer, port: 5080}]
    - matches: [{method: {service: forecasting.v1.TrainerService}}]
      backendRefs: [{name: forecast-trainer, port: 5080}]
    - matches: [{method: {service: forecasting.v1.ServingService}}]
      backendRefs: [{name: forecast-serving, port: 5080}]
---
apiVersion: gateway.networking.k8s.io/v1
kind: BackendTLSPolicy
metadata:
  name: forecast
spec:
  targetRefs:
    - {group: "", kind: Service, name: forecast-diagnostics}
    - {group: "", kind: Service, name: forecast-optimizer}
    - {group: "", kind: Service, name: forecast-trainer}
    - {group: "", kind: Service, name: forecast-serving}
  validation:
    # The one certificate has all four names.
    hostname: forecast-serving
    caCertificateRefs: [{group: "", kind: ConfigMap, name: forecast-authority}]
