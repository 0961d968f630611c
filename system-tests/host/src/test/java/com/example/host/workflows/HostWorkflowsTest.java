package com.example.host.workflows;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.host.RunningHost;
import io.servicewrapper.Workflows;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import tools.jackson.databind.JsonNode;

class HostWorkflowsTest extends RunningHost {

    @Autowired
    Workflows workflows;

    @Test
    void aHandlerWithMethodSecurityKeepsItsEndpoint() throws Exception {
        assertThat(send("clerk", "GET", "/audit").statusCode()).isEqualTo(403);
        assertThat(send("admin", "GET", "/audit").body()).contains("handler");
    }

    @Test
    void aResultHasTheApplicationsNamesAndItsEmptyValues() throws Exception {
        assertThat(issue(100).at("/steps/issue/output")).hasToString("{\"invoice_id\":\"i-100\",\"open_items\":[]}");
    }

    @Test
    void anEntityThatIsRefusedAtTheCommitIsInvalidInput() throws Exception {
        assertThat(issue(0).toString())
                .contains("\"error_type\":\"VALIDATION\"", "{\"path\":\"cents\",\"message\":\"too little\"}");
    }

    private JsonNode issue(int cents) throws Exception {
        Map<String, Object> step = Map.of("step_id", "issue", "service", "host", "operation", "issue");
        return workflows
                .run(Map.of("steps", List.of(step)), Map.of("invoice_id", "i-" + cents, "cents", cents))
                .get(1, TimeUnit.MINUTES);
    }
}
