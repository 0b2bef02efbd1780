package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.RefusalOracle.Human;
import dev.usher.testing.Data;
import dev.usher.testing.Hook;
import dev.usher.testing.Lists;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import dev.usher.testing.Untidy;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Does random things to a server as untidy people and their marketer would, and tells the oracle of each. */
final class UntidyCampaign {
    private static final String JOBS = "/data/core/privacy/jobs";
    private static final List<String> HOMES = List.of("family@example.com", "flat@example.com", "viewer0@example.com");
    private static final String LIST = "Self-excluded";
    private static final List<String> AGGREGATIONS = List.of(
            "{'maxUsersPerRequest':3}",
            "{'maxUsersPerRequest':2,'splitUserById':true}",
            "{'maxUsersPerRequest':4,'aggregationKey':{'includeSegmentId':true,'includeSegmentStatus':true}}");

    private final TestUsher usher;
    private final Site site;
    private final Data data;
    private final WatchfulPartner partner;
    private final Random random;
    private final RefusalOracle oracle = new RefusalOracle();
    private final List<Tv> tvs = List.of(new Tv("ECID:lounge"), new Tv("ECID:kitchen"));
    private final Map<String, String> audienceIds = new TreeMap<>();
    private final Map<String, String> tags = new TreeMap<>(Map.of("fan", "fan-0", "sport", "sport-0"));
    private final List<String> history = new ArrayList<>();
    private final String suppression;
    private final String dataset;
    private final Hook hook;
    private String path = "/0";

    private static final class Tv {
        final String id;
        final Set<Human> signedIn = new HashSet<>();
        Human holder;
        boolean holdsRefusal;

        Tv(String id) {
            this.id = id;
        }
    }

    UntidyCampaign(TestUsher usher, WatchfulPartner partner, Random random) {
        this.usher = usher;
        this.site = new Site(usher);
        this.data = new Data(usher);
        this.partner = partner;
        this.random = random;
        tags.forEach((flag, tag) -> audienceIds.put(flag, site.audience(tag, flag + " = true")));
        suppression = site.audience("Suppressed", oracle.suppressedBy + " = true");
        dataset = new Lists(usher).dataset("Lists");
        data.complete(data.upload(dataset, "Email\nnobody@example.com\n", "{'audience':'" + LIST + "'}"));
        String list = new Lists(usher).id(LIST);
        hook = new Hook(usher, partner.receiver.url() + path)
                .body(WatchfulPartner.TEMPLATE)
                .destination("""
                    {'identityNamespaces':{'CRMID':{},'Email_LC_SHA256':{'acceptsAttributes':true},'Phone_SHA256_E.164':{}},
                     'segmentMappingConfig':{'mapExperiencePlatformSegmentName':true},
                     'aggregation':{'aggregationType':'BEST_EFFORT','bestEffortAggregation':%s}}""", pick(AGGREGATIONS).replace('\'', '"'))
                .with("""
                    {'suppressionAudienceIds':['%s','%s'],'mappings':[
                      {'source':'identityMap.CRMID','target':'identityMap.CRMID'},
                      {'source':'identityMap.Email','target':'identityMap.Email_LC_SHA256'},
                      {'source':'identityMap.Email_LC_SHA256','target':'identityMap.Email_LC_SHA256'},
                      {'source':'attributes.home','target':'identityMap.Email_LC_SHA256'},
                      {'source':'identityMap.Phone','target':'identityMap.Phone_SHA256_E.164'},
                      {'source':'identityMap.Phone_SHA256','target':'identityMap.Phone_SHA256_E.164'},
                      {'source':'attributes.note','target':'note'}]}""", suppression, list)
                .activate(audienceIds.values().toArray(String[]::new));
        oracle.people.forEach(human -> register(human).run());
        for (Human human : oracle.people.subList(0, 2)) {
            usher.clock.advance(Duration.ofSeconds(1));
            signIn(human, tvs.get(0)).run();
        }
    }

    /** An action tells the oracle first, and returns what to do to the server, up to the point where it has taken effect. */
    void act() {
        usher.clock.advance(Duration.ofSeconds(2));
        Human human = pick(oracle.people);
        history.add("\n" + human.crmId);
        Runnable action = human.exists ? choose(human) : random.nextInt(3) == 0 ? lateEvent(human) : register(human);
        partner.barOnly(oracle.barred());
        action.run();
        bar();
    }

    private void bar() {
        Set<String> barred = oracle.barred();
        if (!partner.bars(barred)) {
            partner.bar(
                    barred,
                    Stream.of("pending", "retrying")
                            .flatMap(status -> usher
                                    .admin()
                                    .get(Hook.DELIVERIES + "?limit=1000&status=" + status)
                                    .json()
                                    .path("items")
                                    .findValuesAsText("id")
                                    .stream())
                            .collect(Collectors.toSet()));
        }
    }

    private Runnable choose(Human human) {
        int roll = random.nextInt(100);
        Tv tv = pick(tvs);
        if (roll < 18) {
            return set(human, pick(List.of("fan", "sport")), random.nextInt(4) > 0);
        } else if (roll < 25) {
            return set(human, pick(List.of("excluded", "banned")), random.nextInt(3) == 0);
        } else if (roll < 36) {
            return moveHome(human);
        } else if (roll < 43) {
            return refuse(human);
        } else if (roll < 57) {
            return agree(
                    oracle.existing().filter(other -> other.refused).findFirst().orElse(human));
        } else if (roll < 63) {
            return dither(
                    oracle.existing().filter(other -> other.refused).findFirst().orElse(human));
        } else if (roll < 72) {
            return signIn(human, tv);
        } else if (roll < 79) {
            return chooseOn(tv);
        } else if (roll < 83) {
            return erase(human);
        } else if (roll < 87) {
            return doNotContact(human);
        } else if (roll < 89) {
            return replaceList(human);
        }
        return marketer();
    }

    private Runnable register(Human human) {
        human.exists = true;
        human.flags.add("fan");
        ObjectNode record = Site.identified(
                "CRMID:" + human.crmId, Untidy.email(human.email, random), Untidy.phone(human.phone, random));
        return send(record.put("fan", true));
    }

    private Runnable lateEvent(Human human) {
        return send(about(human)
                .put("fan", true)
                .put(
                        "timestamp",
                        usher.clock.instant().minus(Duration.ofDays(1)).toString()));
    }

    private Runnable set(Human human, String flag, boolean value) {
        human.flags.remove(flag);
        if (value) {
            human.flags.add(flag);
        }
        return send(about(human).put(flag, value));
    }

    private Runnable moveHome(Human human) {
        human.home = random.nextInt(4) == 0 ? null : pick(HOMES);
        return send(about(human).put("home", human.home == null ? null : Untidy.text(human.home, random)));
    }

    /** Sometimes just after a yes from a clock that is so far ahead that the no would seem to be the older. */
    private Runnable refuse(Human human) {
        Instant ahead = usher.clock.instant().plus(Event.MAX_CLOCK_SKEW);
        Runnable yes = !human.refused && random.nextBoolean()
                ? send(choice(about(human), "y").put("timestamp", ahead.toString()))
                : () -> {};
        human.refused = true;
        Runnable no = send(choice(about(human), "n").put("note", WatchfulPartner.SECRET));
        return () -> {
            yes.run();
            usher.clock.advance(Duration.ofSeconds(1));
            no.run();
        };
    }

    /** A device's refusal is first let pass to the next person, so that it is plain whose it is. */
    private Runnable agree(Human human) {
        for (Tv tv : tvs) {
            if (tv.holdsRefusal) {
                return signIn(pick(oracle.existing().toList()), tv);
            }
        }
        human.refused = false;
        human.left.clear();
        Instant bySendersClock = usher.clock.instant().plusSeconds(random.nextInt(2) * 240L);
        return send(choice(about(human), "y").put("note", "none").put("timestamp", bySendersClock.toString()));
    }

    /** Answers that are not a yes, and a yes from long before. */
    private Runnable dither(Human human) {
        Runnable unsure = send(choice(about(human), pick(Arrays.asList("u", "p", "dy", null))));
        ObjectNode oldYes = choice(site.event("consent", "CRMID:" + human.crmId), "y")
                .put(
                        "timestamp",
                        usher.clock.instant().minus(Duration.ofDays(1)).toString());
        history.add("and a late yes");
        return () -> {
            unsure.run();
            site.send(oldYes);
        };
    }

    private Runnable signIn(Human human, Tv tv) {
        human.refused |= tv.holdsRefusal;
        tv.holdsRefusal = false;
        tv.holder = human;
        tv.signedIn.add(human);
        history.add("signs in on " + tv.id);
        return () -> site.send("signIn", "CRMID:" + human.crmId, tv.id);
    }

    /** Once it is shared, anyone may have said the yes. */
    private Runnable chooseOn(Tv tv) {
        List<String> answers =
                tv.signedIn.size() > 1 ? pick(List.of(List.of("y"), List.of("n"), List.of("n", "y"))) : List.of("n");
        if (answers.contains("n")) {
            tv.holdsRefusal = true;
            Optional.ofNullable(tv.holder).ifPresent(human -> human.refused = true);
        }
        history.add(answers + " on " + tv.id);
        return () -> answers.forEach(answer -> {
            usher.clock.advance(Duration.ofSeconds(1));
            site.send(choice(site.event("consent", tv.id), answer));
        });
    }

    private Runnable erase(Human human) {
        String address = pick(human.addresses().stream().sorted().toList());
        for (Human gone : oracle.existing()
                .filter(other -> other.addresses().contains(address))
                .toList()) {
            gone.erase();
            tvs.stream().filter(tv -> tv.holder == gone).forEach(tv -> {
                tv.holder = null;
                tv.signedIn.clear();
            });
        }
        String[] named = spell(address).split(":", 2);
        history.add("erases " + address);
        return () -> {
            String job = usher.admin()
                    .post(
                            JOBS,
                            Map.of(
                                    "regulation",
                                    "gdpr",
                                    "users",
                                    List.of(Map.of(
                                            "action",
                                            List.of("delete"),
                                            "userIDs",
                                            List.of(Map.of("namespace", named[0], "value", named[1]))))))
                    .expect(202)
                    .at("/jobs/0/jobId");
            await().until(() ->
                    !usher.admin().get(JOBS + "/" + job).at("/status").equals("submitted"));
        };
    }

    private Runnable doNotContact(Human human) {
        boolean add = oracle.listed.isEmpty();
        String home = oracle.existing()
                .map(other -> other.home)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(HOMES.get(0));
        String address = add
                ? pick(List.of(human.email, human.phone, home, home))
                : oracle.listed.iterator().next();
        oracle.listed.clear();
        if (add) {
            oracle.listed.add(address);
        }
        String[] named = spell(address).split(":", 2);
        history.add((add ? "lists " : "unlists ") + address);
        return () -> usher.admin()
                .post(
                        "/admin/v1/do-not-send" + (add ? "" : "/remove"),
                        Map.of("identities", List.of(Map.of("namespace", named[0], "id", named[1]))))
                .expect(200);
    }

    private Runnable replaceList(Human human) {
        oracle.people.forEach(other -> other.flags.remove("list"));
        human.flags.add("list");
        String file = "Email\n" + Untidy.text(human.email, random).strip() + "\n";
        history.add("is the whole suppression list");
        return () -> {
            String batch = data.upload(dataset, file, "{'audience':'" + LIST + "','replace':true}");
            usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
            raceTheEvaluation();
            data.awaitLoaded(batch);
        };
    }

    private Runnable marketer() {
        int roll = random.nextInt(11);
        history.add("marketer " + roll);
        if (roll < 3) {
            String flag = pick(List.copyOf(tags.keySet()));
            tags.put(flag, flag + "-" + random.nextInt(3));
            return () -> define(audienceIds.get(flag), tags.get(flag), flag);
        } else if (roll < 5) {
            oracle.suppressedBy = oracle.suppressedBy.equals("banned") ? "excluded" : "banned";
            return () -> {
                define(suppression, "Suppressed", oracle.suppressedBy);
                raceTheEvaluation();
            };
        } else if (roll < 6) {
            path = "/" + random.nextInt(3);
            return () -> hook.edit("{'customerData':{'url':'%s'},'moveMembers':true}", partner.receiver.url() + path);
        } else if (roll < 9) {
            return roll == 6 ? hook::replayParked : () -> hook.act(roll == 7 ? "pause" : "resume");
        }
        return usher::restart;
    }

    /** A suppression bars from the moment it is accepted, so sending everyone again just then must leave its people out. */
    private void raceTheEvaluation() {
        bar();
        usher.admin()
                .post(Hook.ACTIVATIONS + "/" + hook.id() + "/backfill", Map.of("resend", true))
                .expect(202);
    }

    private void define(String id, String name, String flag) {
        usher.admin()
                .put(Site.DEFINITIONS + "/" + id, Site.definition(name, flag + " = true"))
                .expect(200);
    }

    private String spell(String address) {
        return address.contains("@")
                ? Untidy.email(address, random)
                : address.startsWith("+") ? Untidy.phone(address, random) : "CRMID:" + address;
    }

    /** A record under any one of the person's own ids. */
    private ObjectNode about(Human human) {
        return Site.identified(spell(pick(List.of(human.crmId, human.email, human.phone))));
    }

    private static ObjectNode choice(ObjectNode xdm, String value) {
        xdm.withObject("/consents/share").put("val", value);
        return xdm;
    }

    private Runnable send(ObjectNode record) {
        history.add(record.toString());
        return () -> site.record(record);
    }

    private <T> T pick(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }

    /** Has Usher try whatever waits, and tells whether nothing is left. */
    boolean settle() {
        hook.act("resume");
        hook.replayParked();
        JsonNode view = hook.view();
        return hook.isIdle()
                && view.at("/counts/parkedDeliveries").asInt() == 0
                && !view.path("warnings").toString().contains("New members wait");
    }

    /** Each as {@code path tag id}. */
    Set<String> truth() {
        Set<String> members = new TreeSet<>();
        tags.forEach(
                (flag, tag) -> oracle.realized(flag).forEach(target -> members.add(path + " " + tag + " " + target)));
        return members;
    }

    void awaitErasures() {
        await().untilAsserted(() -> assertThat(
                        usher.admin().get(JOBS + "?status=processing").json().path("jobDetails"))
                .isEmpty());
    }

    List<String> history() {
        return history;
    }
}
