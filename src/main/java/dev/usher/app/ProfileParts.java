package dev.usher.app;

import dev.usher.audience.AudienceRoutes;
import dev.usher.audience.AudienceViews;
import dev.usher.audience.Audiences;
import dev.usher.audience.Estimator;
import dev.usher.audience.JobRoutes;
import dev.usher.audience.Memberships;
import dev.usher.audience.PreviewRoutes;
import dev.usher.audience.Qualifier;
import dev.usher.audience.RuleWarnings;
import dev.usher.audience.Subjects;
import dev.usher.dataset.DeclaredFields;
import dev.usher.db.Database;
import dev.usher.http.Routes;
import dev.usher.identity.Canon;
import dev.usher.identity.GraphRoutes;
import dev.usher.identity.NamespaceRoutes;
import dev.usher.identity.Namespaces;
import dev.usher.journal.Journal;
import dev.usher.journal.Quarantine;
import dev.usher.profile.EntityRoutes;
import dev.usher.profile.EventRetention;
import dev.usher.profile.Intake;
import dev.usher.profile.KnownFields;
import dev.usher.profile.MergePolicies;
import dev.usher.profile.MergePolicyRoutes;
import dev.usher.profile.ProfileRoutes;
import dev.usher.profile.ProfileViews;
import dev.usher.register.Register;
import java.time.Clock;

/** Identities, profiles and audiences, built and connected. */
final class ProfileParts {
    final Namespaces namespaces;
    final Register register;
    final MergePolicies policies;
    final KnownFields knownFields;
    final DeclaredFields declared;
    final Intake intake;
    final ProfileViews views;
    final Audiences audiences;
    final Subjects subjects;
    final Qualifier qualifier;
    final RuleWarnings ruleWarnings;
    final Estimator estimator;

    ProfileParts(Base base, DataParts data) {
        Database database = base.database();
        Journal journal = base.journal();
        Routes routes = base.routes();
        ServeOptions options = base.options();
        Clock clock = base.clock();
        EventRetention retention = new EventRetention(options.eventRetention, options.eventsPerProfile);
        namespaces = new Namespaces(database, new Canon(options.phoneRegion));
        policies = new MergePolicies(database);
        declared = data.declared;
        knownFields = new KnownFields(database, declared::fields);
        register = new Register(base.secrets(), namespaces);
        intake = new Intake(namespaces, register, knownFields, retention);
        views = new ProfileViews(namespaces, policies, Memberships::xdm);
        audiences = new Audiences(database, policies, clock);
        subjects = new Subjects(namespaces, policies, data.relationships);
        qualifier = new Qualifier(audiences, subjects, options.timeZone);
        ruleWarnings = new RuleWarnings(knownFields, retention, policies);
        estimator = new Estimator(database, subjects, options.timeZone, clock);

        new Quarantine(database).mount(routes);
        new NamespaceRoutes(database, namespaces).mount(routes);
        new GraphRoutes(database, namespaces).mount(routes);
        new ProfileRoutes(database, journal, views, clock).mount(routes);
        new EntityRoutes(database, policies, views).mount(routes);
        new MergePolicyRoutes(database, policies).mount(routes);
        new AudienceRoutes(database, audiences, new AudienceViews(ruleWarnings, options.sandbox), namespaces)
                .mount(routes);
        new JobRoutes(database, audiences, clock).mount(routes);
        new PreviewRoutes(estimator, ruleWarnings, base.secrets()).mount(routes);
    }
}
