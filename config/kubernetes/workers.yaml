# A StatefulSet, so that a replaced pod keeps its name on the ring and gets its hosts back.
# kubectl scale statefulset ringcrawl-worker --replicas N
apiVersion: v1
kind: Service
metadata:
  name: ringcrawl-worker
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: worker}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: ringcrawl-worker
spec:
  serviceName: ringcrawl-worker
  replicas: 4
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: worker}
    spec:
      # On SIGTERM a worker finishes its requests and hands its hosts over. Keep this above the
      # crawl's timeout.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: ringcrawl:1.0.0
          args:
            - worker
            - --stay
            - --connect=tcp://ringcrawl-dispatcher:7879
            - --name=$(POD_NAME)
            - --key=/keys/worker.key
            - --server-key=/keys/dispatcher.pub
            - --outbox=/tmp/outbox
            - --health-file=/tmp/alive
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          # The worker's event loop touches the file every second.
          startupProbe:
            exec:
              command: [test, -e, /tmp/alive]
            periodSeconds: 1
            failureThreshold: 30
          livenessProbe:
            exec:
              command: [sh, -c, 'find /tmp/alive -newermt "20 seconds ago" | grep -q .']
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: keys
          secret:
            secretName: ringcrawl-keys
            defaultMode: 0440
            items:
              - {key: worker.key, path: worker.key}
              - {key: dispatcher.pub, path: dispatcher.pub}
        - name: tmp
          emptyDir: {}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ringcrawl-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: worker}
