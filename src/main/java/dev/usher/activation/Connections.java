package dev.usher.activation;

import dev.usher.oauth.Accounts;
import dev.usher.profile.MergePolicies;

/** Joins activations with their destinations and accounts. */
public record Connections(Activations activations, SettingsReader reader, Accounts accounts, MergePolicies policies) {

    Connection of(Activation activation) {
        return new Connection(activation, reader, accounts, policies);
    }
}
