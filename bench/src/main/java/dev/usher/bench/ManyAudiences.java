package dev.usher.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** Event to webhook with 500 audiences, and with the first five of them. One is delivered; each viewer joins one more. */
record ManyAudiences(Rig rig) {
    private static final List<String> KINDS = List.of(
            "xEvent[web.webPageDetails.name = \"page-%1$d\" and timestamp occurs <= 7 days before now]",
            "xEvent[eventType = \"web.webpagedetails.pageViews\" and web.webPageDetails.URL.contains(\"/news/%1$d\")].count() >= 3",
            "xEvent[eventType = \"media.sessionComplete\" and mediaReporting.sessionDetails.show = \"show-%1$d\" and timestamp occurs this week].sum(mediaReporting.sessionDetails.timePlayed) >= 1200",
            "homeAddress.city = \"city-%1$d\" and person.birthYear < 2000",
            "xEvent[web.webPageDetails.name = \"page-%2$d\" and timestamp occurs <= 30 days before now]",
            "chain(xEvent, timestamp, [A: WHAT(eventType = \"media.adComplete\" and advertiser = \"brand-%1$d\") WHEN(<= 7 days before now), B: WHAT(eventType = \"commerce.purchases\") WHEN(<= 1 hour after A)])",
            "xEvent[eventType = \"commerce.productListAdds\" and productListItems.SKU = \"sku-%1$d\"] and not(xEvent[eventType = \"commerce.purchases\" and timestamp occurs <= 1 day before now])",
            "xEvent[eventType = \"media.sessionComplete\" and mediaReporting.sessionDetails.genre = \"genre-%1$d\"].groupBy(mediaReporting.sessionDetails.show).exists((show, playbacks) => playbacks.count() >= 3)",
            "inSegment(\"%3$s\") and subscription.plan in [\"plan-%1$d\", \"trial\"]",
            "xEvent[eventType = \"web.webpagedetails.pageViews\" and web.webPageDetails.siteSection in [\"section-%1$d\", \"kids\"] and timestamp occurs today].count() > 1");

    void measure() {
        double few = rate(5);
        rig.report().ratio("500 audiences against 5", rate(500), few, 0.5);
    }

    private double rate(int audiences) {
        try (Usher usher = rig.usher()) {
            Viewers viewers = usher.viewers();
            List<String> ids = new ArrayList<>();
            for (int i = 0; i < audiences - 1; i++) {
                int variant = i / KINDS.size();
                String firstOfVariant = i % KINDS.size() == 0 ? "" : ids.get(variant * KINDS.size());
                ids.add(usher.define(
                        KINDS.get(i % KINDS.size()).formatted(variant, variant + Viewers.PAGES / 2, firstOfVariant)));
            }
            double rate = rig.runs().warmMedian(audiences + " audiences, events/s", viewers::flood);
            JsonNode memberships =
                    usher.get("/admin/v1/profiles/ECID/" + Viewers.ecid(0)).at("/segmentMembership/ups");
            Rig.check(memberships.size() == 2 && memberships.has(ids.get(0)), "The first viewer is in " + memberships);
            return rate;
        }
    }
}
