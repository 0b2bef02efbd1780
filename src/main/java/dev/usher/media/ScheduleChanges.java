package dev.usher.media;

import dev.usher.xdm.Event;
import java.util.List;

/** Schedule-start events to add to profiles, and the ids of those that a correction has made untrue. */
public record ScheduleChanges(List<Event> added, List<String> retractedIds) {}
