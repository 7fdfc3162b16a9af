# Three nodes on a Cassandra of three servers that you run as the service "cassandra". For one server, set the
# replication factor below to 1. First push the image, and make the token:
#   kubectl create secret generic windrow --from-literal=admin-token="$(openssl rand -hex 24)"
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: windrow
spec:
  serviceName: windrow-nodes
  replicas: 3
  # No node is ready before a majority of the seeds has started.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: windrow}
  template:
    metadata:
      labels: {app: windrow}
    spec:
      terminationGracePeriodSeconds: 120
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: windrow}
      containers:
        - name: windrow
          image: windrow:0.1.0
          args:
            - serve
            - --host=0.0.0.0
            - --data-dir=/data
            - --shared-dir=/shared
            - --cassandra=cassandra:9042
            - --cluster-host=$(POD).windrow-nodes
            - --seed-nodes=windrow-0.windrow-nodes:7355,windrow-1.windrow-nodes:7355,windrow-2.windrow-nodes:7355
            - --set=pekko.remote.artery.bind.hostname=0.0.0.0
            - --set=windrow.cluster.cassandra.replication-factor=3
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: WINDROW_ADMIN_TOKEN
              valueFrom:
                secretKeyRef: {name: windrow, key: admin-token}
          ports:
            - {name: http, containerPort: 9080}
            - {name: cluster, containerPort: 7355}
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          lifecycle:
            # The service stops sending calls before the node stops taking them.
            preStop:
              exec:
                command: [sleep, "5"]
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: shared, mountPath: /shared}
      volumes:
        - name: shared
          persistentVolumeClaim: {claimName: windrow-shared}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: windrow-shared
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 100Gi}
---
# Nodes find each other by these names, also before they are ready.
apiVersion: v1
kind: Service
metadata:
  name: windrow-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: windrow}
  ports:
    - {name: cluster, port: 7355}
---
apiVersion: v1
kind: Service
metadata:
  name: windrow
spec:
  selector: {app: windrow}
  ports:
    - {name: http, port: 9080}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: windrow
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: windrow}
---
# Whoever reaches the cluster port can join, unless the nodes use TLS.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: windrow
spec:
  podSelector:
    matchLabels: {app: windrow}
  ingress:
    - ports:
        - port: 9080
    - from:
        - podSelector:
            matchLabels: {app: windrow}
      ports:
        - port: 7355
