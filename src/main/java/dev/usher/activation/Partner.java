package dev.usher.activation;

import dev.usher.destination.AudienceTemplate;
import dev.usher.destination.AudienceTemplate.Event;
import dev.usher.json.BadInput;
import dev.usher.oauth.Authorized;
import dev.usher.outbound.Outbound;
import dev.usher.outbound.Redactor;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import dev.usher.outbound.Sender;
import io.vertx.core.Future;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes audience-template calls. */
public record Partner(Outbound outbound, String sandbox, Clock clock) {
    private static final Request FOR_CREDENTIALS = new Request("GET", "", List.of(), "");

    /** Succeeds with the partner's id for the audience, if it gave one; fails with a masked message for the user. */
    Future<Optional<String>> call(Connection connection, Event event, AudienceTemplate.@Nullable Audience audience) {
        Sender sender = outbound.newSender(1);
        return connection
                .authorize(FOR_CREDENTIALS)
                .compose(authorized -> connection
                        .destination()
                        .audienceTemplate()
                        .flatMap(template -> template.request(
                                        event, context(connection, audience, authorized.accessToken()))
                                .map(request -> send(sender, connection, authorized, request)
                                        .map(response -> read(template, event, response, connection, authorized))))
                        .orElse(Future.succeededFuture(Optional.empty())))
                .andThen(outcome -> sender.close());
    }

    AudienceTemplate.Context context(
            Connection connection, AudienceTemplate.@Nullable Audience audience, @Nullable String accessToken) {
        Activation activation = connection.activation();
        return new AudienceTemplate.Context(
                audience,
                new AudienceTemplate.Instance(
                        activation.id(), activation.settings().name(), sandbox),
                connection.customerData(),
                accessToken,
                clock.instant());
    }

    /** After a 401 the credentials are renewed for the next try. */
    private static Future<Response> send(Sender sender, Connection connection, Authorized authorized, Request request) {
        Request withCredentials = request.header("Authorization").isPresent()
                ? request
                : authorized
                        .request()
                        .header("Authorization")
                        .map(value -> request.with("Authorization", value))
                        .orElse(request);
        return sender.send(withCredentials, connection.limits().timeout())
                .compose(response -> response.status() == 401
                        ? connection.renew(FOR_CREDENTIALS, authorized).map(response)
                        : Future.succeededFuture(response));
    }

    private static Optional<String> read(
            AudienceTemplate template, Event event, Response response, Connection connection, Authorized authorized) {
        boolean goneAlready = event == Event.DELETE && (response.status() == 404 || response.status() == 410);
        if (response.status() / 100 != 2 && !goneAlready) {
            Redactor redactor = new Redactor(Stream.concat(connection.secrets().stream(), authorized.secrets().stream())
                    .toList());
            throw new BadInput("The partner answered " + response.status() + ": "
                    + template.error(event, redactor.mask(response)));
        }
        Optional<String> alias = template.alias(event, response);
        if (event == Event.CREATE && alias.isEmpty() && template.expectsAlias(event)) {
            throw new BadInput(
                    "The partner's answer has no id where the audience template's externalAudienceId points.");
        }
        return alias;
    }
}
