package io.servicewrapper.internal.cookbook;

/** An operator has been given values that it cannot take. The message never shows them. */
final class IncomparableValuesException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    IncomparableValuesException(String problem) {
        super(problem, null, false, false);
    }

    String reason(ComparisonOperator operator) {
        return operator.spelling() + " " + getMessage();
    }
}
