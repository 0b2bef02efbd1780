package dev.usher.testkit;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each test that has a {@link UsherKit} parameter an empty server of its own, shared with its {@code @BeforeEach}
 * and {@code @AfterEach} methods. Use it with {@code @ExtendWith}, or with {@code @RegisterExtension} to change a setting.
 */
public final class UsherExtension implements ParameterResolver, AfterEachCallback {
    private static final ExtensionContext.Namespace OURS = ExtensionContext.Namespace.create(UsherExtension.class);

    private final List<String> options;
    private final Map<String, String> environment;
    private final Duration timeout;

    public UsherExtension() {
        this(List.of(), Map.of(), Duration.ofSeconds(15));
    }

    private UsherExtension(List<String> options, Map<String, String> environment, Duration timeout) {
        this.options = options;
        this.environment = environment;
        this.timeout = timeout;
    }

    /** A copy with more options of {@code usher serve}, such as {@code "--time-zone", "Europe/Paris"}. */
    public UsherExtension withOptions(String... more) {
        return new UsherExtension(
                Stream.concat(options.stream(), Stream.of(more)).toList(), environment, timeout);
    }

    /** A copy whose server sees this variable, such as a {@code USHER_CREDENTIAL_…}. It sees none of the real ones. */
    public UsherExtension withEnvironment(String name, String value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(name, value);
        return new UsherExtension(options, Map.copyOf(more), timeout);
    }

    /** A copy that waits this long for a delivery, in real time, instead of 15 seconds. */
    public UsherExtension withTimeout(Duration patience) {
        return new UsherExtension(options, environment, patience);
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == UsherKit.class;
    }

    @Override
    public UsherKit resolveParameter(ParameterContext parameter, ExtensionContext context) {
        if (context.getTestMethod().isEmpty()) {
            throw new ParameterResolutionException(
                    "Each test has its own UsherKit. Take it as a parameter of a @Test, @BeforeEach or @AfterEach method.");
        }
        ExtensionContext.Store store = context.getStore(OURS);
        UsherKit kit = store.get(UsherKit.class, UsherKit.class);
        if (kit == null) {
            kit = ServerLoader.start(options, environment, timeout);
            store.put(UsherKit.class, kit);
        }
        return kit;
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        if (context.getStore(OURS).remove(UsherKit.class) instanceof AutoCloseable running) {
            running.close();
        }
    }
}
