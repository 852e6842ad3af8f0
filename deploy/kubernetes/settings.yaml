# Any option can be set here. Passwords go in a Secret that is also named groundstop.
apiVersion: v1
kind: ConfigMap
metadata:
  name: groundstop
data:
  GROUNDSTOP_BROKERS: kafka:9092
  GROUNDSTOP_REGISTRY: http://schema-registry:8081
