// Shows the API's description in Swagger UI.

// Swagger UI shows that a call needs a token, but not the role.
const roles = () => ({
  wrapComponents: {
    OperationSummaryPath:
      (Original, { React }) =>
      (props) => {
        const role = props.operationProps.getIn(["security", 0, "token", 0]) ?? "open";
        return React.createElement(
          React.Fragment,
          null,
          React.createElement("span", { className: "role" }, role),
          React.createElement(Original, props),
        );
      },
  },
});

document.documentElement.classList.toggle("dark-mode", matchMedia("(prefers-color-scheme: dark)").matches);

SwaggerUIBundle({
  url: "/openapi.yaml",
  dom_id: "#api",
  deepLinking: true,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  validatorUrl: null,
  plugins: [roles],
});
