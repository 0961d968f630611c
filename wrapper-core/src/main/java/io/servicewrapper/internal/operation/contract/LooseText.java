package io.servicewrapper.internal.operation.contract;

import tools.jackson.databind.node.StringNode;

/** Text from a path, a query, a form or a flag. Unlike text in JSON, it may stand for a number or a boolean. */
public final class LooseText extends StringNode {
    private static final long serialVersionUID = 1L;

    LooseText(String text) {
        super(text);
    }
}
