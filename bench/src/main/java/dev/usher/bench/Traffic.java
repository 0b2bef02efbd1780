package dev.usher.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/**
 * Posts numbered requests over kept connections, one at a time on each, from the calling thread. It shares the machine
 * with what it measures, so it speaks only the little HTTP that it needs: a full client would be slower than the bare
 * handler, and would flatter every ratio to it.
 */
final class Traffic {
    static final int CONNECTIONS = 512;
    private static final int MAX_OPEN_LOOP_CONNECTIONS = 4000;
    private static final long REST_AFTER_429_NANOS = Duration.ofMillis(250).toNanos();

    record Post(String path, String body) {}

    /** Hears of each 2xx. */
    interface Acknowledged {
        void accept(int number, String head);
    }

    private record Resting(Line line, long until) {}

    private final int port;
    private final IntFunction<Post> posts;
    private final Acknowledged acknowledged;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(128 * 1024);
    private final Deque<Line> idle = new ArrayDeque<>();
    private final Deque<Resting> resting = new ArrayDeque<>();
    private final List<Line> lines = new ArrayList<>();
    private int refused;

    Traffic(int port, IntFunction<Post> posts, Acknowledged acknowledged) {
        this.port = port;
        this.posts = posts;
        this.acknowledged = acknowledged;
    }

    Traffic(int port, IntFunction<Post> posts) {
        this(port, posts, (number, head) -> {});
    }

    /** Closed loop: each connection sends as soon as it is answered, and repeats what is refused. Returns how many were sent. */
    int flood(Duration time) {
        long end = System.nanoTime() + time.toNanos();
        return send(CONNECTIONS, true, number -> System.nanoTime() < end, number -> true);
    }

    void flood(int count, int connections) {
        send(connections, true, number -> number < count, number -> true);
    }

    /** Open loop: each request leaves when {@link #due}, on a new connection if need be. What is refused is not repeated. */
    int pace(long start, double rate, BooleanSupplier goOn) {
        return send(
                MAX_OPEN_LOOP_CONNECTIONS,
                false,
                number -> goOn.getAsBoolean(),
                number -> System.nanoTime() >= due(start, rate, number));
    }

    static long due(long start, double rate, int number) {
        return start + (long) (number * 1e9 / rate);
    }

    /** How many were answered with 429. */
    int refused() {
        return refused;
    }

    private int send(int connections, boolean repeat, IntPredicate wanted, IntPredicate isDue) {
        int next = 0;
        try (Selector selector = Selector.open()) {
            boolean sending = true;
            while (sending || idle.size() < lines.size()) {
                for (int burst = 0;
                        burst < CONNECTIONS
                                && (sending = sending && wanted.test(next))
                                && isDue.test(next)
                                && (!idle.isEmpty() || lines.size() < connections);
                        burst++) {
                    (idle.isEmpty() ? new Line(selector) : idle.pop()).post(next++);
                }
                while (!resting.isEmpty() && resting.element().until() < System.nanoTime()) {
                    Line line = resting.remove().line();
                    line.post(line.number);
                }
                selector.select(1);
                for (SelectionKey key : selector.selectedKeys()) {
                    ((Line) key.attachment()).read(repeat);
                }
                selector.selectedKeys().clear();
            }
            for (Line line : lines) {
                line.channel.close();
            }
            return next;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One connection. */
    private final class Line {
        private final SocketChannel channel = SocketChannel.open(new InetSocketAddress("127.0.0.1", port));
        private String reply = "";
        private int number;

        Line(Selector selector) throws IOException {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ, this);
            lines.add(this);
        }

        void post(int next) throws IOException {
            number = next;
            Post post = posts.apply(number);
            String request = "POST " + post.path()
                    + " HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: "
                    + post.body().length() + "\r\n\r\n" + post.body();
            buffer.clear().put(request.getBytes(ISO_8859_1)).flip();
            while (buffer.hasRemaining()) {
                channel.write(buffer);
            }
        }

        void read(boolean repeat) throws IOException {
            if (channel.read(buffer.clear()) < 0) {
                Rig.check(idle.remove(this), "The server closed a connection without answering");
                lines.remove(this);
                channel.close();
                return;
            }
            byte[] bytes = new byte[buffer.flip().remaining()];
            buffer.get(bytes);
            reply += new String(bytes, ISO_8859_1);
            int headEnd = reply.indexOf("\r\n\r\n");
            if (headEnd < 0 || reply.length() < headEnd + 4 + bodyLength()) {
                return;
            }
            boolean tooMany = reply.startsWith("HTTP/1.1 429");
            if (tooMany) {
                refused++;
            } else if (reply.startsWith("HTTP/1.1 2")) {
                acknowledged.accept(number, reply);
            } else {
                throw new IllegalStateException("The server answered " + reply);
            }
            reply = "";
            if (tooMany && repeat) {
                resting.add(new Resting(this, System.nanoTime() + REST_AFTER_429_NANOS));
            } else {
                idle.push(this);
            }
        }

        private int bodyLength() {
            return header(reply, "content-length").map(Integer::valueOf).orElse(0);
        }
    }

    /** @param name in lower case */
    static Optional<String> header(String head, String name) {
        for (int at = head.indexOf('\n') + 1; at > 0; at = head.indexOf('\n', at) + 1) {
            if (head.regionMatches(true, at, name, 0, name.length())) {
                return Optional.of(head.substring(at + name.length() + 1, head.indexOf('\r', at))
                        .strip());
            }
        }
        return Optional.empty();
    }
}
