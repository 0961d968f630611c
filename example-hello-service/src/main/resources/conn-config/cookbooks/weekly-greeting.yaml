description: Greets the team every Monday morning
input:
  name: { type: string, required: true }
schedule:
  cron: "0 8 * * MON"
  zone: Europe/Prague
  input: { name: team }
  catch_up: none
steps:
  - { step_id: greet, service: hello-service, operation: good-day, input: { name: "{{api_input.name}}" } }
output:
  message: "{{steps.greet.output.message}}"
