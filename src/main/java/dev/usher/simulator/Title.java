package dev.usher.simulator;

import java.util.List;

/**
 * Something to watch. All of it is invented.
 *
 * @param seconds a day for a live channel
 */
public record Title(String id, String name, String show, String genre, String channel, int seconds) {
    static final int DAY = 86_400;

    public static final Title LIVE =
            new Title("harbour-sport-live", "Harbour Sport Live", "Harbour Sport", "sport", "harbour-sport", DAY);

    public static final List<Title> ON_DEMAND = List.of(
            new Title("saltmarsh-101", "The Drowned Road", "Saltmarsh Ledger", "drama", "drama", 180),
            new Title("saltmarsh-102", "Spring Tide", "Saltmarsh Ledger", "drama", "drama", 200),
            new Title("saltmarsh-103", "The Second Key", "Saltmarsh Ledger", "drama", "drama", 160),
            new Title("floor-nine-101", "The Stapler Audit", "Floor Nine and a Half", "comedy", "comedy", 90),
            new Title("floor-nine-102", "Fire Drill Friday", "Floor Nine and a Half", "comedy", "comedy", 110),
            new Title("moss-101", "Life on a Wall", "A Year in Moss", "documentary", "factual", 150),
            new Title("one-pan-101", "Leeks, Three Ways", "One Pan, No Plan", "cooking", "factual", 60),
            new Title("orbit-post-101", "Return to Sender", "Orbit Post Office", "science fiction", "drama", 240));

    public boolean isLive() {
        return seconds == DAY;
    }
}
