package dev.usher.activation;

import dev.usher.destination.Destination;
import dev.usher.oauth.Accounts;
import dev.usher.profile.Lookups;
import dev.usher.profile.MergePolicies;
import java.time.Clock;

/** Joins activations with their destinations and accounts. */
public record Connections(
        Activations activations,
        SettingsReader reader,
        Accounts accounts,
        MergePolicies policies,
        Lookups lookups,
        Clock clock) {

    Connection of(Activation activation) {
        return new Connection(activation, this);
    }

    Standings standings(Activation activation, Destination destination) {
        return new Standings(
                activation,
                new Mapper(destination, activation.settings().mappings(), clock),
                policies,
                lookups,
                reader.audiences());
    }
}
