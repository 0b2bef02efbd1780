package dev.usher.audience;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import dev.usher.profile.EntityRoutes;
import java.util.List;

/** An audience in Adobe's shape, with Usher's size, progress and warnings added. */
public record AudienceViews(RuleWarnings warnings, String sandbox) {

    public ObjectNode view(Tx tx, Audience audience) {
        ObjectNode view = editable(audience)
                .put("id", audience.id())
                .put("audienceId", audience.id())
                .put("type", "SegmentDefinition")
                .put("lifecycleState", "published")
                .put("imsOrgId", "usher")
                .put("creationTime", audience.createdAt().toEpochMilli())
                .put("updateTime", audience.updatedAt().toEpochMilli())
                .put("updateEpoch", audience.updatedAt().getEpochSecond())
                .put("size", Sizes.of(tx, audience.id()));
        view.putObject("schema").put("name", EntityRoutes.PROFILE_SCHEMA);
        view.putObject("sandbox").put("sandboxName", sandbox);
        view.putObject("dataGovernancePolicy").put("excludeOptOut", true);
        // Every audience is live, whichever mode was asked for.
        ObjectNode modes = view.putObject("evaluationInfo");
        List.of("batch", "continuous", "synchronous")
                .forEach(mode -> modes.putObject(mode).put("enabled", mode.equals("continuous")));
        Jobs.latestFor(tx, audience.id())
                .ifPresent(job -> view.putObject("job")
                        .put("id", job.id())
                        .put("status", job.status().name())
                        .put("evaluated", job.evaluated())
                        .put("total", job.total()));
        return view.set("warnings", Json.tree(warnings.of(tx, audience)));
    }

    /** The definition that a patch applies to. */
    static ObjectNode editable(Audience audience) {
        return audience.document().deepCopy().put("name", audience.name()).put("description", audience.description());
    }
}
