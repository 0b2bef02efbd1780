package dev.usher.pipeline;

import dev.usher.activation.Forgetting;
import dev.usher.activation.MappedAddresses;
import dev.usher.dataset.Rows;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.profile.Twins;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives stored identities their canonical form, before the server takes any work: data from a release that had none,
 * and phone numbers that a new {@code --phone-region} lets it read. Each page commits with its place, so it goes on
 * after a crash, and nodes that start together share it.
 */
public record Respelling(Database database, Stages stages, Forgetting forgetting, Clock clock) {
    private static final Logger LOG = LoggerFactory.getLogger(Respelling.class);
    private static final int PAGE = 2000;

    /** Stored by name. Each goes through everything before the next begins. */
    private enum Pass {
        REGISTER,
        PROFILES,
        LEDGERS,
        TWINS,
        DATASETS,
        DONE
    }

    private record Place(Pass pass, long reached) {}

    public void run() {
        String region = canon().phoneRegion();
        Place place = database.write(tx -> {
            // Without a region no number reads differently.
            if (!region.isEmpty()) {
                tx.update("""
                        UPDATE respelling SET phone_region = ?, reached = 0, pass = CASE WHEN pass = 'REGISTER' THEN pass ELSE 'PROFILES' END
                        WHERE phone_region <> ?""", region, region);
            }
            return place(tx);
        });
        if (place.pass() != Pass.DONE) {
            LOG.info("Giving stored identities their canonical form. The server starts once that is done");
        }
        while (place.pass() != Pass.DONE) {
            place = database.write(this::step);
        }
    }

    private Canon canon() {
        return stages.intake().namespaces().canon();
    }

    private static Place place(Tx tx) {
        return tx.first(
                        "SELECT * FROM respelling",
                        row -> new Place(row.choice("pass", Pass.class), row.number("reached")))
                .orElseThrow();
    }

    private Place step(Tx tx) {
        Place place = place(tx);
        if (place.pass() == Pass.DONE) {
            return place;
        }
        long reached = page(tx, place);
        Place next = reached > 0
                ? new Place(place.pass(), reached)
                : new Place(Pass.values()[place.pass().ordinal() + 1], 0);
        if (next.pass() == Pass.DONE) {
            new MappedAddresses(forgetting.connections()).startWalks(tx);
        }
        tx.update("UPDATE respelling SET pass = ?, reached = ?", next.pass(), next.reached());
        return next;
    }

    /** Returns how far it came; 0 if there was nothing left. */
    private long page(Tx tx, Place place) {
        if (place.pass() == Pass.DATASETS) {
            return Rows.respell(tx, canon(), place.reached());
        }
        if (place.pass() == Pass.LEDGERS) {
            forgetting.respell(tx, place.reached(), place.reached() + PAGE);
            return place.reached() < Graphs.lastId(tx) ? place.reached() + PAGE : 0;
        }
        List<Graph> graphs = Graphs.after(tx, place.reached(), PAGE);
        if (graphs.isEmpty()) {
            return 0;
        }
        Twins twins = new Twins(stages.intake().register());
        if (place.pass() == Pass.REGISTER) {
            twins.register(tx, graphs);
        } else {
            Twins.Changed changed = place.pass() == Pass.PROFILES ? twins.respell(tx, graphs) : twins.join(tx, graphs);
            stages.requalify(tx, changed.touches(), changed.retired(), Set.of(), clock.instant(), clock.instant());
        }
        return graphs.get(graphs.size() - 1).profileId();
    }
}
