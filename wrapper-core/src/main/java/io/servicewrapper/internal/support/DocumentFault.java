package io.servicewrapper.internal.support;

import tools.jackson.databind.JsonNode;

/**
 * One thing that is wrong in a document.
 *
 * @param path where it is, as in {@code lines[0].qty}; empty for the whole document
 */
public record DocumentFault(String path, String message) {

    public JsonNode toJson() {
        return Json.object().put("path", path).put("message", message);
    }

    @Override
    public String toString() {
        return path.isEmpty() ? message : path + ": " + message;
    }
}
