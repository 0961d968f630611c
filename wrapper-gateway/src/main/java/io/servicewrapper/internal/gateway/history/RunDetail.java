package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.message.FinalRecord;
import java.util.List;
import tools.jackson.databind.JsonNode;

/**
 * All that is known of one workflow id.
 *
 * @param cookbook that of the final record, or else as it was submitted here, without its input. It is missing for a
 *     run that came another way and has not ended
 * @param record the final record, or {@link FinalRecord#NONE} while the run, or its replay, goes on
 * @param events in the order of their times
 */
public record RunDetail(RunSummary summary, JsonNode cookbook, FinalRecord record, List<StepEvent> events) {}
