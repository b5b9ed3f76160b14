#include "session.h"

#include "poller.h"
#include "schedule.h"

struct session *session_open(const struct session_parts *parts, const struct welcome *welcome,
                             struct error *error)
{
    struct session *session = mem_zeroed(1, sizeof *session);

    settings_init(&session->settings);
    if (!settings_decode(&session->settings, welcome->settings, error) ||
        !(wire_get_sites(welcome->sites, &session->sites) ||
          ERROR_FAILED(error, "the dispatcher sent a damaged list of sites"))) {
        settings_free(&session->settings);
        sites_free(&session->sites);
        free(session);
        return NULL;
    }
    session->uplink = parts->uplink;
    session->replicas = parts->replicas;
    replicas_use_for(parts->replicas, welcome->crawl_id);
    request_policy_init(&session->policy, &session->settings, &session->sites);
    session->fetcher = (struct fetcher){
        .poller = parts->poller,
        .policy = &session->policy,
        .lease = &parts->uplink->lease,
        .budget.file_stem = parts->outbox->path,
        .on_sent = schedule_on_sent,
        .context = session,
    };
    fetcher_open(&session->fetcher, parts->max_sockets);
    session->pool = pool_new(&session->settings, &session->sites, welcome->fingerprint_seed);
    poller_watch(parts->poller, pool_fd(session->pool), EPOLLIN | EPOLLET);
    uplink_start_lease(parts->uplink, (int64_t)(session->settings.lease_s * (double)NS_PER_S));
    courier_open(&session->courier, parts->outbox, parts->uplink, welcome->crawl_id);
    return session;
}

/* The cookies are borrowed from `cookies`. */
static struct tenure describe(struct host *host, struct buf *cookies, int64_t now_ns)
{
    return (struct tenure){
        .host = host->id,
        .epoch = host->epoch,
        .memory = pace_remember(&host->pace, now_ns),
        .cookies = jar_export(&host->jar, cookies) ? buf_str(cookies) : STR_NONE,
    };
}

static void send_state(struct session *session, enum message_type type, struct host *host,
                       int64_t now_ns)
{
    struct buf cookies = {0};

    uplink_send(session->uplink,
                &(struct message){.type = type, .tenure = describe(host, &cookies, now_ns)});
    buf_free(&cookies);
}

void session_flush(struct session *session, int64_t now_ns)
{
    VEC_FOREACH (id, session->with_news) {
        struct host *host = hosts_find(&session->hosts, *id);

        if (!host || !host->has_news)
            continue;

        struct host_report report = host_report(host, now_ns);

        host->has_news = false;
        courier_add_report(&session->courier, &report, now_ns);
        if (host->jar.changed)
            send_state(session, MESSAGE_COOKIES, host, now_ns);
    }
    session->with_news.count = 0;
    courier_send(&session->courier);
}

void session_release(struct session *session, struct host *host, int64_t now_ns)
{
    session_flush(session, now_ns);
    send_state(session, MESSAGE_RELEASED, host, now_ns);
    hosts_remove(&session->hosts, host);
}

/* A dispatcher that has restarted will often grant the same hosts again. */
static void keep_as_replicas(struct session *session, int64_t now_ns)
{
    struct buf cookies = {0};

    VEC_FOREACH (host, session->hosts.all) {
        cookies.len = 0;

        struct tenure tenure = describe(*host, &cookies, now_ns);

        replicas_keep(session->replicas, &tenure, now_ns);
    }
    buf_free(&cookies);
}

void session_close(struct session *session)
{
    int64_t now_ns = clock_now_ns();

    fetcher_close(&session->fetcher, &session->tasks);
    schedule_deliver(session, pool_collect(session->pool, true), now_ns);
    session_flush(session, now_ns);
    keep_as_replicas(session, now_ns);
    courier_close(&session->courier);
    pool_free(session->pool);
    hosts_free(&session->hosts);
    task_cache_free(&session->tasks);
    request_policy_free(&session->policy);
    settings_free(&session->settings);
    sites_free(&session->sites);
    VEC_FREE(session->timers);
    VEC_FREE(session->due);
    VEC_FREE(session->stalled);
    VEC_FREE(session->with_news);
    free(session);
}

static bool take_grant(struct session *session, struct tenure grant)
{
    int64_t now_ns = clock_now_ns();

    if (hosts_find(&session->hosts, grant.host) || grant.terms.burst == 0)
        return false;
    replicas_complete(session->replicas, &grant, now_ns);
    jar_import(&hosts_add(&session->hosts, &grant, now_ns)->jar, grant.cookies);
    return true;
}

static bool change_tenure(struct session *session, const struct message *message)
{
    struct host *host = hosts_find(&session->hosts, message->tenure.host);

    if (!host || host->epoch != message->tenure.epoch || host->revoked)
        return false;
    if (message->type == MESSAGE_REVOKE)
        host->revoked = true;
    else
        host->pace.terms = message->tenure.terms;
    schedule_look_at(session, host);
    return host->pace.terms.burst > 0;
}

static bool take_rules(struct session *session, const struct origin_rules *rules)
{
    struct host *host = hosts_find(&session->hosts, rules->host);

    if (host)
        origin_set_rules(host_origin(host, rules->origin), rules);
    return host != NULL;
}

static bool take_jobs(struct session *session, struct str orders)
{
    struct reader in = {.rest = orders};
    struct job_order order;

    while (reader_has_more(&in) && wire_get_job(&in, &order)) {
        struct host *host = hosts_find(&session->hosts, order.host);
        struct job *job = host && !host->revoked ? job_new(&order, &session->sites) : NULL;

        if (!job)
            return false;
        job->host = host;
        job->origin = host_origin(host, order.origin);
        schedule_add(session, job);
    }
    return !in.failed;
}

bool session_obey(struct session *session, const struct message *message)
{
    switch (message->type) {
    case MESSAGE_GRANT:
        return take_grant(session, message->tenure);
    case MESSAGE_TERMS:
    case MESSAGE_REVOKE:
        return change_tenure(session, message);
    case MESSAGE_REPLICA:
        replicas_keep(session->replicas, &message->tenure, clock_now_ns());
        return true;
    case MESSAGE_ORIGIN:
        return take_rules(session, &message->origin);
    case MESSAGE_JOBS:
        return take_jobs(session, message->text);
    case MESSAGE_ACK:
        return courier_on_ack(&session->courier, message->number, message->flag);
    case MESSAGE_PAUSE:
        session->fetcher.paused = message->flag;
        return true;
    case MESSAGE_SYNC:
        uplink_send(session->uplink,
                    &(struct message){.type = MESSAGE_SYNCED, .number = message->number});
        return true;
    default:
        return false;
    }
}
