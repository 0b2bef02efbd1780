package dev.usher.http;

/** Decides who may call a closed route. It runs on a worker thread and may block. */
public interface Gate {
    /** Runs the endpoint if the caller has the role; otherwise refuses, with a reply or a {@link Problem}. */
    Reply admit(Call call, Role needed, Endpoint endpoint);
}
