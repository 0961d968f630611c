package io.servicewrapper.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import tools.jackson.databind.JsonNode;

class FinalRecordTest {

    private static final long NOW = Instant.parse("2026-01-31T09:00:00Z").toEpochMilli();
    private static final RunIds IDS = MessageEnvelope.ids(json("{'workflow_id':'order-7','tenant_id':12}"));

    @Test
    void writesItsKeysInTheReleasedOrder() {
        Failure failure = Failure.reported(409, "OUT_OF_STOCK", "None left", List.of());

        FinalRecord record = unreadableBuilder(failure)
                .addOwedCompensations(json("{'gathered':{'owed':{'recent':[{'step':'pay'}]}}}"), failure)
                .build();

        assertThat(Json.text(record.json())).isEqualTo(Json.text(json("""
                {'workflow_id':'order-7','correlation_id':'order-7','tenant_id':12,'workspace_id':null,'person_id':null,
                 'status':'failed','current_step':null,'step_id':null,'service':'shop','error':'None left',
                 'error_type':'BUSINESS','error_code':'OUT_OF_STOCK','status_code':409,'details':[],'attempts':1,
                 'cookbook':null,'failed_at':'2026-01-31T09:00:00.000Z','original':{'size':3},
                 'compensations':[{'step_id':'pay','status':'failed'}],
                 'compensation_errors':[
                   {'step_id':'pay','error_code':'OUT_OF_STOCK','error':'It was never run, so undo the task by hand'}]}
                """)));
        assertThat(record.compensatedSteps(false)).containsExactly("pay");
        assertThat(record.compensatedSteps(true)).isEmpty();
    }

    @Test
    void readsAPeersRecordThatHasNoStatus() {
        FinalRecord record = new FinalRecord(json("""
                {'workflowId':42,'error':{'message':'Timed out'},'failed_at':'2026-01-31T09:00:00Z',
                 'cookbook':{'steps':[{'_execution':{'started_at':'2026-01-31T08:59:58Z'}}]}}
                """));

        assertThat(record.isFailed()).isTrue();
        assertThat(record.workflowId()).contains("42");
        assertThat(FinalRecord.text(record.errorMessage())).isEqualTo("Timed out");
        assertThat(record.endedAt(0)).isEqualTo(NOW);
        assertThat(record.startedAt(NOW)).isEqualTo(NOW - 2000);
    }

    @Test
    void completedStatusOverrulesAnError() {
        FinalRecord record = new FinalRecord(json("{'status':'completed','error':'ignored','completed_at':'soon'}"));

        assertThat(record.isFailed()).isFalse();
        assertThat(record.endedAt(NOW)).isEqualTo(NOW);
    }

    @Test
    void bytesThatAreNoObjectMakeAFailedRecordThatEndsNoRun() {
        FinalRecord record =
                FinalRecordBuilder.malformed("oops".getBytes(UTF_8)).build();

        assertThat(record.json().path("original_base64").stringValue()).isEqualTo("b29wcw==");
        assertThat(record.isFailed()).isTrue();
        assertThat(record.endsNoRun()).isTrue();
        assertThat(record.refusesProgress()).isFalse();
    }

    @Test
    void aSignalThatIsTooDeepEndsNoRunButARunsMessageDoes() {
        String deep = "[".repeat(300) + "]".repeat(300);

        FinalRecord signal = refusal(() -> ControlMessage.of(
                json("{'workflow_id':'order-7','name':'paid','payload':" + deep + "}"), RunLimits.DEFAULTS));
        FinalRecord run = refusal(() -> MessageEnvelope.of(json("{'steps':[],'api_input':" + deep + "}"))
                .check(RunLimits.DEFAULTS));

        assertThat(signal.errorCode()).isEqualTo(run.errorCode());
        assertThat(signal.endsNoRun()).isTrue();
        assertThat(run.endsNoRun()).isFalse();
    }

    @Test
    void knowsTheWordingOfRecordsThatRelease010Stored() {
        assertThat(unreadable(ErrorCode.LIMIT_EXCEEDED.failure("The signal nests JSON more than 200 deep"))
                        .endsNoRun())
                .isTrue();
        assertThat(unreadable(ErrorCode.MALFORMED_MESSAGE.failure(
                                "The message could not be processed. Was cookbook._run edited?"))
                        .refusesProgress())
                .isTrue();
    }

    private static FinalRecord refusal(Executable reading) {
        return unreadable(assertThrows(FailureException.class, reading).failure());
    }

    private static FinalRecord unreadable(Failure failure) {
        return unreadableBuilder(failure).build();
    }

    private static FinalRecordBuilder unreadableBuilder(Failure failure) {
        return FinalRecordBuilder.unreadable(IDS, new StepFailure(failure, null, "shop", 1), json("{'size':3}"), NOW);
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }
}
