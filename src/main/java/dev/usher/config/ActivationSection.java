package dev.usher.config;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Activation;
import dev.usher.activation.ActivationViews;
import dev.usher.activation.Activations;
import dev.usher.destination.Destination;
import dev.usher.destination.EnvSecrets;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Redactor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Activations' settings. Whether one is paused, and its tokens, belong to the running server. */
final class ActivationSection implements Section {
    private static final String ALIASES = "aliases";
    private static final String SIGNING_SECRETS = "signingSecrets";
    private static final Map<String, String> AUDIENCE_LISTS =
            new TreeMap<>(Map.of("audienceIds", "audiences", "suppressionAudienceIds", "suppressionAudiences"));

    private final Stores stores;
    private final Activations activations;
    private final SetUp setUp;
    private final Set<String> pausedAtFirst;

    ActivationSection(Stores stores, SetUp setUp) {
        this.stores = stores;
        this.activations = stores.connections().activations();
        this.setUp = setUp;
        pausedAtFirst = paused().map(Activation::id).collect(Collectors.toSet());
    }

    private Stream<Activation> paused() {
        return activations.all().stream().filter(activation -> activation.state() == Activation.State.PAUSED);
    }

    /** Those that an edit of their destination has paused. Each can resume once its own settings fit again. */
    List<Activation> newlyPaused() {
        return paused().filter(activation -> !pausedAtFirst.contains(activation.id()))
                .toList();
    }

    void resume(Activation activation) {
        stores.activator().resume(activation.id());
    }

    @Override
    public Map<String, String> names() {
        return activations.all().stream()
                .collect(Collectors.toMap(
                        Activation::id, activation -> activation.settings().name()));
    }

    @Override
    public ObjectNode read(String id) {
        Fields stored = Fields.of(activations.get(id).document().deepCopy());
        ObjectNode file = Json.object()
                .put("name", stored.text("name"))
                .put("destination", setUp.nameOf(Kind.DESTINATION, stored.text("destinationId")));
        AUDIENCE_LISTS.forEach((ids, names) -> file.set(
                names,
                Json.tree(stored.texts(ids).stream()
                        .map(audience -> setUp.nameOf(Kind.AUDIENCE, audience))
                        .toList())));
        activations.get(id).settings().aliases().entrySet().stream()
                .map(alias -> Map.entry(setUp.nameOf(Kind.AUDIENCE, alias.getKey()), alias.getValue()))
                .sorted(Map.Entry.comparingByKey())
                .forEach(alias -> file.withObjectProperty(ALIASES).put(alias.getKey(), alias.getValue()));
        stored.node().remove(AUDIENCE_LISTS.keySet()).remove(List.of("destinationId", ALIASES));
        file.setAll(stored.node());
        file.set("credentials", stores.connections().accounts().shownCredentials(id));
        return file.removeIf(value -> value.isNull() || (value.isContainerNode() && value.isEmpty()));
    }

    @Override
    public ObjectNode shown(String id) {
        ObjectNode file = read(id);
        if (file.get("customerData") instanceof ObjectNode data) {
            Destination destination = stores.connections()
                    .reader()
                    .destinations()
                    .find(activations.get(id).settings().destinationId())
                    .orElseThrow();
            // A reference can stand only for a whole value, so a URL with a secret in it is masked whole.
            ActivationViews.masked(destination, data).forEachEntry((name, value) -> {
                if (!value.equals(data.get(name)) && data.hasNonNull(name)) {
                    data.put(name, Redactor.MASK);
                }
            });
        }
        if (file.has(SIGNING_SECRETS)) {
            file.set(
                    SIGNING_SECRETS,
                    Json.tree(Fields.of(file).texts(SIGNING_SECRETS).stream()
                            .map(secret -> EnvSecrets.isReference(secret) ? secret : Redactor.MASK)
                            .toList()));
        }
        return file;
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.only(
                "name",
                "destination",
                "audiences",
                ALIASES,
                "suppressionAudiences",
                "marketingChannel",
                "mappings",
                "customerData",
                "credentials",
                SIGNING_SECRETS,
                "limits",
                "backfill",
                "moveMembers");
        ObjectNode body = file.node().deepCopy().remove(AUDIENCE_LISTS.values()).without("destination");
        body.put("destinationId", setUp.idOf(Kind.DESTINATION, file.text("destination"), "destination"));
        Map<String, String> inFile = new HashMap<>(AUDIENCE_LISTS);
        inFile.put("destinationId", "destination");
        AUDIENCE_LISTS.forEach((ids, names) -> {
            ArrayNode list = body.putArray(ids);
            for (String name : file.texts(names)) {
                String audienceId = setUp.idOf(Kind.AUDIENCE, name, names + "[" + list.size() + "]");
                list.add(audienceId);
                inFile.put(ALIASES + "." + audienceId, ALIASES + "." + name);
            }
        });
        Fields aliases = file.objectOrEmpty(ALIASES);
        ObjectNode byId = body.putObject(ALIASES);
        aliases.names()
                .forEach(name -> byId.put(setUp.idOf(Kind.AUDIENCE, name, aliases.pathOf(name)), aliases.text(name)));
        Section.renaming(inFile, () -> {
            if (id == null) {
                stores.activator().create(Fields.of(body));
            } else {
                stores.activator().replace(id, Fields.of(body));
            }
        });
    }

    @Override
    public List<String> warnings(String id) {
        return stores.advice().apply(activations.get(id));
    }
}
