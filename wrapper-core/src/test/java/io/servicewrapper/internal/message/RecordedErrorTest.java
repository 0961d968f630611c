package io.servicewrapper.internal.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordedErrorTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'current_step':'b','cookbook':{'steps':[{'step_id':'a',OLD},{'step_id':'b',LAST}]}",
                "'error':'Step failed','step_id':'b','steps':{'a':{OLD},'b':{LAST}}",
                "'cookbook':{'steps':[{OLD},{'_execution':{'status':'failed','retry_history':[{'error':'Gone','error_code':'E2'}]}}]}",
                "'error':{'code':'E2','message':'Gone'},'step_id':'a','steps':{'a':{OLD}}",
                "'error':'Gone','error_code':'E2','step_id':'a','steps':{'a':{'_execution':{'retry_history':[{'error':'Earlier'}]}}}"
            })
    void aPeersErrorIsFoundInTheFailedStepsLastAttempt(String fields) {
        String json = fields.replace("OLD", "'_execution':{'status':'completed','retry_history':[{'error':'Other'}]}")
                .replace(
                        "LAST",
                        "'_execution':{'retry_history':[{'error':'Earlier'},{'error':{'code':'E2','message':'Gone'}}]}");
        FinalRecord record = new FinalRecord(Json.read(("{'status':'failed'," + json + "}").replace('\'', '"')));

        assertThat(FinalRecord.text(record.errorCode())).isEqualTo("E2");
        assertThat(FinalRecord.text(record.errorMessage())).isEqualTo("Gone");
    }
}
