package dev.usher.mock;

import com.github.tomakehurst.wiremock.admin.Router;
import com.github.tomakehurst.wiremock.extension.AdminApiExtension;
import com.github.tomakehurst.wiremock.http.RequestMethod;
import com.github.tomakehurst.wiremock.http.ResponseDefinition;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.concurrent.atomic.AtomicReference;

/** The routes under {@code /__admin} that change the mock's behaviour while it runs. */
final class Controls implements AdminApiExtension {
    private final AtomicReference<Behaviour> behaviour;
    private final Provider provider;

    Controls(AtomicReference<Behaviour> behaviour, Provider provider) {
        this.behaviour = behaviour;
        this.provider = provider;
    }

    @Override
    public String getName() {
        return "controls";
    }

    @Override
    public void contributeAdminApiRoutes(Router router) {
        router.add(
                RequestMethod.GET,
                "/behaviour",
                (admin, event, path) -> Answers.json(200, behaviour).build());
        router.add(
                RequestMethod.PUT,
                "/behaviour",
                (admin, event, path) -> change(event.getRequest().getBody()));
        router.add(RequestMethod.POST, "/revoke-access-tokens", (admin, event, path) -> {
            provider.revokeAccessTokens();
            return ResponseDefinition.noContent();
        });
        router.add(RequestMethod.POST, "/revoke-grants", (admin, event, path) -> {
            provider.revokeGrants();
            return ResponseDefinition.noContent();
        });
    }

    private ResponseDefinition change(byte[] body) {
        try {
            behaviour.set(Behaviour.HEALTHY.with(Fields.of(Json.parse(body))));
            return Answers.json(200, behaviour).build();
        } catch (BadInput e) {
            return Answers.error(400, "invalid_request", String.valueOf(e.getMessage()))
                    .build();
        }
    }
}
