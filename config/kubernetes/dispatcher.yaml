# The dispatcher is a Job, since a crawl ends. A restarted pod goes on from the volume's database.
# It needs the ConfigMap "ringcrawl" and the Secret "ringcrawl-keys"; see docs/deployment.md.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: ringcrawl-data
spec:
  accessModes: [ReadWriteOnce] # SQLite needs a block device, not a network file system
  resources:
    requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: ringcrawl-dispatcher
spec:
  selector: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: dispatcher}
  ports:
    - {name: workers, port: 7879, targetPort: workers}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: ringcrawl-dispatcher
spec:
  backoffLimit: 20
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget}]
      - action: FailJob # bad input, or no seed answered
        onExitCodes: {containerName: dispatcher, operator: In, values: [2, 3]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ringcrawl, app.kubernetes.io/component: dispatcher}
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 120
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
        - name: dispatcher
          image: ringcrawl:1.0.0
          args:
            - crawl
            - --resume
            - --db=/data/audit.db
            - --config=/config/ringcrawl.ini
            - --seeds=/config/seeds.txt
            - --workers=0
            - --listen=tcp://0.0.0.0:7879
            - --key=/keys/dispatcher.key
            - --allow-keys=/keys/worker.pub
          envFrom: # RINGCRAWL_AUTH and the like, for a protected site
            - secretRef: {name: ringcrawl-credentials, optional: true}
          ports:
            - {name: workers, containerPort: 7879}
          readinessProbe:
            tcpSocket: {port: workers}
            periodSeconds: 2
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: config, mountPath: /config, readOnly: true}
            - {name: keys, mountPath: /keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: ringcrawl-data}
        - name: config
          configMap: {name: ringcrawl}
        - name: keys
          secret:
            secretName: ringcrawl-keys
            defaultMode: 0440
            items:
              - {key: dispatcher.key, path: dispatcher.key}
              - {key: worker.pub, path: worker.pub}
        - name: tmp
          emptyDir: {}
