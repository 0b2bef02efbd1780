package dev.usher.console.audiences;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.audience.Estimator;
import dev.usher.audience.RuleWarnings;
import dev.usher.console.Done;
import dev.usher.console.Finding;
import dev.usher.console.Pages;
import dev.usher.console.Suggestions;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.BadRule;
import dev.usher.pql.Rule;
import dev.usher.profile.KnownFields.Scope;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Creating and editing an audience, in the builder or as PQL, with an estimate of its size as it is typed. */
public record AudienceEditor(
        Pages pages, Audiences audiences, Estimator estimator, RuleWarnings warnings, Suggestions suggestions) {
    private static final String PATH = AudiencePages.PATH;
    private static final String PQL = "pql";

    /** Where a definition keeps the builder's model, with the PQL that it gave. */
    private static final String BUILDER = "usherBuilder";

    public void mount(Routes routes) {
        routes.viewer()
                .get(PATH + "/values", this::values)
                .post(PATH + "/draft", this::draft)
                .post(PATH + "/preview", this::preview);
        routes.marketer()
                .get(PATH + "/new", this::start)
                .get(PATH + "/:id/edit", this::reopen)
                .post(PATH, this::create)
                .post(PATH + "/:id", this::update);
    }

    private Reply start(Call call) {
        Starter starter = call.query("starter").map(Starter::get).orElse(new Starter("", "", "", Models.initial()));
        return page(call, null, starter.name(), starter.description())
                .with("rule", Models.read(starter.model()))
                .reply();
    }

    /** A rule that was changed since the builder wrote it opens as PQL. */
    private Reply reopen(Call call) {
        Audience audience = audiences.get(call.path("id"));
        JsonNode built = audience.document().path(BUILDER);
        String pql = audience.rule().text();
        return page(call, audience, audience.name(), audience.description())
                .with("rule", built.path(PQL).asText().equals(pql) ? Models.read(built.path("model")) : null)
                .with(PQL, pql)
                .reply();
    }

    /** As its author laid it out, unless that was a tree. */
    private Pages.View page(Call call, @Nullable Audience audience, String name, String description) {
        return builder(call, "audiences/edit")
                .with("audience", audience)
                .with("name", name)
                .with("description", description)
                .with("eventFields", suggestions.fields(Scope.EVENT))
                .with("profileFields", suggestions.fields(Scope.PROFILE));
    }

    private Pages.View builder(Call call, String template) {
        return pages.view(call, template)
                .with("focus", "")
                .with(
                        "menus",
                        Map.of(
                                "actions", List.of(Choices.Action.values()),
                                "comparisons", List.of(Choices.Comparison.values()),
                                "measures", List.of(Choices.Measure.values()),
                                "periods", List.of(Choices.Period.values()),
                                "operators", List.of(Choices.Operator.values()),
                                "audiences", audiences.all()));
    }

    private Reply values(Call call) {
        Scope scope = call.query("of").orElse("").equals("events") ? Scope.EVENT : Scope.PROFILE;
        return pages.view(call, "audiences/offers")
                .with("offers", suggestions.values(scope, call.query("field").orElse("")))
                .reply();
    }

    /** Draws the rule again after a click that changed its shape. */
    private Reply draft(Call call) {
        Form form = Form.of(call);
        ObjectNode model = Models.from(form);
        Pages.View view = builder(call, "audiences/rule");
        if (form.text("command").equals(PQL)) {
            return view.with("rule", null)
                    .with(PQL, model.has("items") ? pql(form) : "")
                    .with("focus", PQL)
                    .reply();
        }
        return view.with("focus", Models.change(model, form.text("command")))
                .with("rule", Models.read(model))
                .reply();
    }

    private Reply preview(Call call) {
        Form form = Form.of(call);
        Pages.View view = pages.view(call, "audiences/preview")
                .with(PQL, null)
                .with("estimate", null)
                .with("findings", List.of());
        try {
            String pql = pql(form);
            view.with(PQL, isWritten(form) ? null : pql);
            Rule rule = rule(pql);
            Estimator.Estimate estimate =
                    estimator.estimate(rule, form.optional("mergePolicyId").orElse(null));
            view.with("estimate", estimate)
                    .with("margin", Math.round(2 * estimate.standardError()))
                    .with(
                            "findings",
                            warnings.of(rule).stream().map(Finding::warning).toList());
        } catch (BadInput e) {
            // An unfinished rule is no mistake yet.
            if (isWritten(form) ? form.has(PQL) : e instanceof BadRule) {
                view.with("findings", List.of(Finding.error(e)));
            }
        }
        return view.reply();
    }

    private Reply create(Call call) {
        Audience audience = audiences.create(definition(Form.of(call), Json.object()));
        return Done.goTo(call, PATH + "/" + audience.id(), "Created the audience " + audience.name());
    }

    private Reply update(Call call) {
        Audience audience = audiences.update(
                call.path("id"), old -> definition(Form.of(call), old.document().deepCopy()));
        return Done.goTo(call, PATH + "/" + audience.id(), "Changed the audience " + audience.name());
    }

    private Fields definition(Form form, ObjectNode document) {
        String pql = pql(form);
        try {
            rule(pql);
        } catch (BadInput e) {
            throw new BadInput(
                    isWritten(form) ? PQL : "",
                    (isWritten(form) ? "" : "The rule ") + "cannot be saved: " + e.getMessage());
        }
        document.put("name", form.text("name"))
                .put("description", form.text("description").strip())
                .remove(BUILDER);
        document.putObject("expression")
                .put("type", "PQL")
                .put("format", "pql/text")
                .put("value", pql);
        if (!isWritten(form)) {
            document.putObject(BUILDER).put(PQL, pql).set("model", Models.from(form));
        }
        return Fields.of(document);
    }

    private static boolean isWritten(Form form) {
        return !form.all(PQL).isEmpty();
    }

    private String pql(Form form) {
        return isWritten(form) ? form.text(PQL) : new RuleWriter(suggestions).write(Models.read(Models.from(form)));
    }

    private static Rule rule(String pql) {
        Rule rule = Rule.parse(pql);
        rule.requireCondition();
        return rule;
    }
}
