package dev.usher.dataprep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import nl.basjes.parse.useragent.UserAgent;
import nl.basjes.parse.useragent.UserAgentAnalyzer;
import org.jspecify.annotations.Nullable;

/** URLs and user agents. */
final class WebFunctions {
    private static final Map<String, Integer> PORTS =
            Map.of("http", 80, "https", 443, "ftp", 21, "sftp", 22, "ssh", 22, "ws", 80, "wss", 443);
    private static final Map<String, String> AGENT_FIELDS = Map.of(
            "ua_os_name", UserAgent.OPERATING_SYSTEM_NAME,
            "ua_os_version", UserAgent.OPERATING_SYSTEM_VERSION,
            "ua_os_name_version", UserAgent.OPERATING_SYSTEM_NAME_VERSION,
            "ua_os_version_major", UserAgent.OPERATING_SYSTEM_NAME_VERSION_MAJOR,
            "ua_agent_name", UserAgent.AGENT_NAME,
            "ua_agent_version", UserAgent.AGENT_VERSION,
            "ua_agent_version_major", UserAgent.AGENT_NAME_VERSION_MAJOR,
            "ua_device_class", UserAgent.DEVICE_CLASS);
    private static final int UNITS_PER_AGENT = 50_000;

    private WebFunctions() {}

    /** Its rules take seconds to load, so they wait for the first use. */
    private static final class Agents {
        static final UserAgentAnalyzer ANALYZER = UserAgentAnalyzer.newBuilder()
                .hideMatcherLoadStats()
                .showMinimalVersion()
                .withFields(AGENT_FIELDS.values())
                .withCache(1000)
                .build();
    }

    static void addTo(Functions all) {
        all.add("get_url_protocol", "url", in -> url(in).map(URI::getScheme).orElse(null));
        all.add("get_url_host", "url", in -> url(in).map(URI::getHost).orElse(null));
        all.add("get_url_port", "url", in -> url(in).map(WebFunctions::port).orElse(null));
        all.add(
                "get_url_path",
                "url, full?",
                in -> url(in).map(URI::getPath)
                        .map(path -> !in.has(1) || Values.isTrue(in.get(1))
                                ? path
                                : path.substring(path.lastIndexOf('/') + 1))
                        .orElse(null));
        all.add(
                "get_url_query_str",
                "url, anchor?",
                in -> url(in).map(url -> query(url, in.text(1, "remove"))).orElse(null));
        all.addStrict(
                "get_url_encoded",
                "text",
                in -> URLEncoder.encode(in.text(0), UTF_8).replace("+", "%20").replace("*", "%2A"));
        all.addStrict(
                "get_url_decoded", "text", in -> URLDecoder.decode(in.text(0).replace("+", "%2B"), UTF_8));
        AGENT_FIELDS.forEach((name, field) -> all.addStrict(name, "userAgent", in -> {
            in.budget().spend(UNITS_PER_AGENT);
            return Agents.ANALYZER.parse(in.text(0)).getValue(field);
        }));
    }

    private static Optional<URI> url(Arguments in) {
        try {
            return Optional.of(new URI(in.text(0).strip().replace(" ", "%20").replace("|", "%7C")))
                    .filter(URI::isAbsolute);
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    private static @Nullable Integer port(URI url) {
        return url.getPort() >= 0
                ? Integer.valueOf(url.getPort())
                : PORTS.get(url.getScheme().toLowerCase(Locale.ROOT));
    }

    private static ObjectNode query(URI url, String anchor) {
        if (!anchor.matches("retain|remove|append")) {
            throw new BadInput("the second argument must be \"retain\", \"remove\" or \"append\".");
        }
        String fragment = url.getRawFragment();
        String query = requireNonNullElse(url.getRawQuery(), "");
        if (fragment != null && !query.isEmpty() && anchor.equals("retain")) {
            query += "#" + fragment;
        }
        ObjectNode parameters = Json.object();
        for (String pair : query.split("&")) {
            String[] sides = pair.split("=", 2);
            if (!pair.isEmpty()) {
                parameters.put(
                        URLDecoder.decode(sides[0], UTF_8), sides.length > 1 ? URLDecoder.decode(sides[1], UTF_8) : "");
            }
        }
        return fragment != null && anchor.equals("append") ? parameters.put("_anchor_", url.getFragment()) : parameters;
    }
}
