package io.servicewrapper.internal.simulation;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** The faults of one seed. Their budgets run out, so every run must come to an end. */
final class FaultPlan {
    private final Random random;
    private final Map<SimulatedFault, Integer> budgets = new EnumMap<>(SimulatedFault.class);
    private final Set<SimulatedFault> struck = EnumSet.noneOf(SimulatedFault.class);

    /** Nothing strikes while the scene is being set. */
    boolean armed;

    FaultPlan(Random random) {
        this.random = random;
        // Few kinds at a time reach deep into a run, and many at a time find what only their mixture breaks.
        int percent = random.nextInt(20) == 0 ? 70 : List.of(5, 10, 15, 20).get(random.nextInt(4));
        for (SimulatedFault fault : SimulatedFault.values()) {
            if (random.nextInt(100) < (fault == SimulatedFault.FAILING_CALL ? 60 : percent)) {
                budgets.put(
                        fault,
                        (1 + random.nextInt(percent > 50 ? 5 : 3)) * (fault == SimulatedFault.INTERLEAVING ? 8 : 1));
            }
        }
    }

    /** Whether the fault happens now. While its budget lasts, it does so once in that many askings. */
    boolean strikes(SimulatedFault fault, int odds) {
        if (!armed) {
            return false;
        }
        int left = budgets.getOrDefault(fault, 0);
        if (left == 0 || random.nextInt(odds) != 0) {
            return false;
        }
        budgets.put(fault, left - 1);
        struck.add(fault);
        return true;
    }

    Set<SimulatedFault> struck() {
        return struck;
    }
}
