package dev.usher.http;

import static java.util.Objects.requireNonNullElse;

import dev.usher.json.BadInput;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Where every route is registered, each with the role it needs: {@code routes.admin().post(path, this::create)}. */
public final class Routes {
    public static final int DEFAULT_BODY_LIMIT = 1024 * 1024;
    private static final int WORKERS = 16;
    private static final int MAX_UPLOADS = 4;
    private static final int MAX_WAITING_CALLS = 512;

    private final Router router;
    private final WorkerExecutor workers;
    private final Gate gate;
    private final Failures failures;
    private final String sandbox;
    private final Runnable catchUp;
    private final Semaphore uploads = new Semaphore(MAX_UPLOADS);
    private final Semaphore waiting = new Semaphore(MAX_WAITING_CALLS);
    private final List<Registered> registered = new ArrayList<>();

    public record Registered(HttpMethod method, String path, Role role) {}

    /** @param catchUp takes in other nodes' changes, so that a call sees those made before it */
    public Routes(Vertx vertx, Gate gate, Failures failures, String sandbox, Runnable catchUp) {
        this.catchUp = catchUp;
        this.router = Router.router(vertx);
        this.workers = vertx.createSharedWorkerExecutor("calls", WORKERS, 10, TimeUnit.MINUTES);
        this.gate = gate;
        this.failures = failures;
        this.sandbox = sandbox;
        refuse(400, "The request's URL or headers are malformed.");
        refuse(404, "There is no route at this path.");
        refuse(405, "This route does not take this method.");
        router.errorHandler(
                500,
                context -> failures.reply(requireNonNullElse(context.failure(), new IllegalStateException()))
                        .send(context.response()));
    }

    private void refuse(int status, String detail) {
        router.errorHandler(
                status, context -> failures.reply(new Problem(status, detail)).send(context.response()));
    }

    public Section open() {
        return new Section(Role.ANYONE, DEFAULT_BODY_LIMIT);
    }

    public Section viewer() {
        return new Section(Role.VIEWER, DEFAULT_BODY_LIMIT);
    }

    public Section marketer() {
        return new Section(Role.MARKETER, DEFAULT_BODY_LIMIT);
    }

    public Section admin() {
        return new Section(Role.ADMIN, DEFAULT_BODY_LIMIT);
    }

    /** An open route that runs on the event loop, for collection traffic. The handler must never block. */
    public void openOnEventLoop(HttpMethod method, String path, Handler<RoutingContext> handler) {
        registered.add(new Registered(method, path, Role.ANYONE));
        // Routes are tried in order, and these take nearly all the traffic.
        router.route(method, path)
                .order(Integer.MIN_VALUE / 2 + registered.size())
                .handler(handler);
    }

    public List<Registered> registered() {
        return List.copyOf(registered);
    }

    public Failures failures() {
        return failures;
    }

    public Handler<HttpServerRequest> handler() {
        return router;
    }

    /** One server is one sandbox, so a call meant for another must not land here. */
    public void checkSandbox(HttpServerRequest request) {
        String named = request.getHeader("x-sandbox-name");
        if (named != null && !named.equals(sandbox)) {
            throw new BadInput(
                    "x-sandbox-name",
                    "is \"" + named + "\", but this server is the sandbox \"" + sandbox
                            + "\". Change the header, or start a server with --sandbox.");
        }
    }

    /** Routes that share a role and a body limit. */
    public final class Section {
        private final Role role;
        private final int bodyLimitBytes;

        private Section(Role role, int bodyLimitBytes) {
            this.role = role;
            this.bodyLimitBytes = bodyLimitBytes;
        }

        public Section withBodyLimit(int bytes) {
            return new Section(role, bytes);
        }

        public Section get(String path, Endpoint endpoint) {
            return add(HttpMethod.GET, path, endpoint);
        }

        public Section post(String path, Endpoint endpoint) {
            return add(HttpMethod.POST, path, endpoint);
        }

        public Section put(String path, Endpoint endpoint) {
            return add(HttpMethod.PUT, path, endpoint);
        }

        public Section patch(String path, Endpoint endpoint) {
            return add(HttpMethod.PATCH, path, endpoint);
        }

        public Section delete(String path, Endpoint endpoint) {
            return add(HttpMethod.DELETE, path, endpoint);
        }

        private Section add(HttpMethod method, String path, Endpoint endpoint) {
            registered.add(new Registered(method, path, role));
            router.route(method, path)
                    .handler(context -> answer(
                            context,
                            Bodies.read(context.request(), bodyLimitBytes)
                                    .compose(body -> dispatch(new Call(context, body), endpoint))));
            return this;
        }

        /** For a body too large to hold. The endpoint reads it from {@link BodyStream#of}, once the caller is admitted. */
        public Section streamed(HttpMethod method, String path, Endpoint endpoint) {
            registered.add(new Registered(method, path, role));
            Endpoint limited = call -> {
                if (!uploads.tryAcquire()) {
                    throw new Problem(429, MAX_UPLOADS + " uploads are under way. Try again shortly.");
                }
                try {
                    return endpoint.answer(call);
                } finally {
                    uploads.release();
                }
            };
            router.route(method, path).handler(context -> {
                BodyStream body = new BodyStream(context);
                answer(
                        context,
                        Future.succeededFuture(new Call(context, new byte[0]))
                                .compose(call -> dispatch(call, limited))
                                .andThen(outcome -> body.discard()));
            });
            return this;
        }

        private void answer(RoutingContext context, Future<Reply> outcome) {
            outcome.otherwise(failures::reply)
                    .onSuccess(reply ->
                            reply.with("X-Content-Type-Options", "nosniff").send(context.response()));
        }

        private Future<Reply> dispatch(Call call, Endpoint endpoint) {
            if (!waiting.tryAcquire()) {
                throw new Problem(429, "More than " + MAX_WAITING_CALLS + " calls are waiting. Try again shortly.");
            }
            Endpoint checked = admitted -> {
                checkSandbox(admitted.context().request());
                return endpoint.answer(admitted);
            };
            return workers.executeBlocking(
                            () -> {
                                catchUp.run();
                                return role == Role.ANYONE ? checked.answer(call) : gate.admit(call, role, checked);
                            },
                            false)
                    .andThen(outcome -> waiting.release());
        }
    }
}
